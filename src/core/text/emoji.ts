import { nameToEmoji } from "gemoji";

const ONE_EMOJI = /^\p{RGI_Emoji}$/v;

/** Returns the emoji that a text is, as a character or as a short code such as `:herb:`. */
export function emojiOf(text: string | undefined): string | undefined {
  const given = text?.trim() ?? "";
  const name = /^:([\w+-]+):$/.exec(given)?.[1];
  if (name) return Object.hasOwn(nameToEmoji, name) ? nameToEmoji[name] : undefined;
  // Some emoji need a mark after them that is often left out, and others get one that they do not need.
  return [given, `${given}\ufe0f`, given.replace(/\ufe0f$/, "")].find((each) => ONE_EMOJI.test(each));
}
