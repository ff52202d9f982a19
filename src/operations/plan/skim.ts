// Converting a whole wiki takes minutes. A review needs only each card's words and addresses, which take seconds.

import { Parser } from "htmlparser2";
import type { State } from "../../state/index.ts";
import { withoutEditorNames } from "../../transform/html/index.ts";

export interface Skimmed {
  /** In lower case, with the address of each link, picture and embed as one more word. None if the card is empty. */
  words: string[];
  addresses: string[];
}

/** These scripts have no spaces, so each of their characters counts as a word. So does a symbol. */
const WORD = /[[\p{L}\p{N}\p{M}]--[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]]+|[\p{L}\p{N}\p{S}]/gv;
const ADDRESS_ATTRIBUTE = /^(src|href|data)$|url$/;
const INLINE = new Set(["a", "b", "code", "em", "font", "i", "mark", "s", "span", "strong", "sub", "sup", "u"]);
/** A card with one of these is not empty, even with no word in it. */
const WORDLESS = new Set(["audio", "embed", "iframe", "img", "math", "object", "svg", "video"]);

export function skim({ contents }: State, id: string): Skimmed {
  const { content = "", format } = contents.source(id) ?? {};
  const addresses = new Set<string>();
  const [texts, others]: [string[], string[]] = [[], []];
  const endWord = (name: string): void => void (INLINE.has(name) || texts.push(" "));
  const parser = new Parser({
    ontext: (text) => texts.push(text),
    onopentag(name, attributes) {
      endWord(name);
      if (WORDLESS.has(name)) others.push(name);
      for (const [key, value] of Object.entries(attributes))
        if (value && ADDRESS_ATTRIBUTE.test(key)) addresses.add(value);
        else if (value && key.endsWith("markdown-content")) others.push(value);
    },
    onclosetag: endWord,
  });
  parser.end(format === "markdown" ? content : withoutEditorNames(content));
  const text = texts.join("");
  const inMarkdown = format === "html" ? [] : [...text.matchAll(/\]\(([^\s()]+)/g)].flatMap(([, url]) => url ?? []);
  const words = [...(text.normalize("NFKC").toLowerCase().match(WORD) ?? []), ...others, ...addresses];
  // Punctuation alone says little, and still is something.
  return { words: words.length > 0 ? words : (text.match(/\S+/g) ?? []), addresses: [...addresses, ...inMarkdown] };
}
