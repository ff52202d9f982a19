/** Returns the first `length` UTF-16 units of a text, or one fewer where the cut would split a surrogate pair. */
export function head(text: string, length: number): string {
  return text.slice(0, /[\ud800-\udbff]/.test(text.charAt(length - 1)) ? length - 1 : length);
}

/** Cuts a text into pieces of at most `length` UTF-16 units, at a line end or a space where one is near. */
export function splitText(text: string, length: number): string[] {
  const pieces: string[] = [];
  let rest = text;
  while (rest.length > length) {
    const most = head(rest, length);
    const gap = [most.lastIndexOf("\n"), most.lastIndexOf(" ")].find((index) => index > length * 0.8);
    const piece = gap === undefined ? most : most.slice(0, gap + 1);
    pieces.push(piece);
    rest = rest.slice(piece.length);
  }
  pieces.push(rest);
  return pieces;
}

export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${head(text, length - 1)}…`;
}

/** Returns a short, one-line quotation for a message. */
export function quote(text: string, length = 60): string {
  return `"${shorten(text.replace(/\s+/g, " ").trim(), length)}"`;
}

/**
 * Hides the secrets in a text, since a server's error may repeat what it was sent. Nothing as short as a word is a
 * token.
 */
export function redact(text: string, secrets: readonly (string | undefined)[]): string {
  return secrets.reduce<string>(
    (rest, secret) => (secret && secret.length >= 8 ? rest.replaceAll(secret, "[hidden]") : rest),
    text,
  );
}

export function isBlank(text: string): boolean {
  return !/[^\s\u200b-\u200d\u2060\ufeff]/u.test(text);
}

/** `toLocaleString` takes as long to start as all the rest of `status`. */
export function formatCount(count: number): string {
  return String(count).replace(/(?<!\.\d*)\B(?=(\d{3})+(?!\d))/g, ",");
}

export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : nouns}`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["B", "KB", "MB", "GB"][power]}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Removes control characters and replaces lone surrogates. They show nothing, and Notion may refuse them. */
export function printable(text: string): string {
  return /^[ -~]*$/.test(text) ? text : text.replace(/[^\P{Cc}\n\t]/gu, "").toWellFormed();
}

/** Returns a part of an address with its escapes decoded, or as it is if they are malformed. */
export function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Returns an ISO 8601 time to the minute, as in `2026-03-01 09:30 UTC`. */
export function formatTime(iso: string): string {
  return `${iso.slice(0, 16).replace("T", " ")} UTC`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** Returns undefined for a text that is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    return undefined;
  }
}
