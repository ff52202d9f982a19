// Every name in an archive is valid on Windows, macOS and Linux, and no two differ only in case. The longest path has
// about 120 characters, which leaves the folder itself more than half of the 260 that Windows allows.

import { digest } from "../../core/digest.ts";
import { shortenName } from "../../notion/files/names.ts";

const RESERVED = /^(con|prn|aux|nul|conin\$|conout\$|clock\$|(com|lpt)[\d¹²³]) *(\.|$)/i;
const MOST_BYTES = 200;

/** Returns the name with as few changes as those systems need, and with its extension. */
function safeName(name: string, length: number): string {
  const allowed = name
    .toWellFormed()
    .normalize("NFC")
    .replace(/\s+/g, " ")
    .replace(/[<>:"/\\|?*\p{Cc}\p{Cn}\u202a-\u202e\u2066-\u2069]/gu, "_")
    .replace(/^[. ]+|[. ]+$/g, "");
  let short = shortenName(allowed, length);
  while (Buffer.byteLength(short.normalize("NFD")) > MOST_BYTES) short = shortenName(allowed, short.length - 1);
  return RESERVED.test(short) ? `_${short}` : short || "_";
}

/** The digest of the id tells apart the things that have one title. */
export function pagePath(folder: string, title: string, id: string, ending = ""): string {
  return `${folder}/${safeName(title, 60)} ${digest(id).slice(0, 8)}${ending}.html`;
}

/** Each file has a folder to itself, so that it can keep its name. */
export function filePath(address: string, name: string): string {
  return `files/${digest(address).slice(0, 12)}/${safeName(name, 100)}`;
}

export function hrefOf(path: string): string {
  return path.split("/").map(encodeURIComponent).join("/");
}
