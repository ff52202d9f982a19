import { Marked, type MarkedExtension, type Token, Tokenizer } from "marked";
import cjkFriendly from "marked-cjk-friendly";
import { isMap, parseDocument } from "yaml";
import { CARD_LIMITS } from "../../core/model/card-size.ts";
import { splitAtGuruAddresses, withoutSentence } from "../../core/model/find-addresses.ts";
import { limitParts, tooDeep } from "./card-limits.ts";
import { LITERAL, markLiteralTags } from "./literal-tags.ts";
import { ADMONITIONS, FORMULAS, Footnotes } from "./markdown-extensions.ts";

const DELIMITER_ROW = /^ {0,3}\|?\s*:?-+:?\s*(\|\s*:?-+:?\s*)*\|?\s*$/;

function countCells(line: string): number {
  return line
    .trim()
    .replace(/^\||(?<!\\)\|$/g, "")
    .split(/(?<!\\)\|/).length;
}

/** GFM drops the cells of a row that has more than the header, so the header is widened first. */
function widenTables(markdown: string): string {
  const lines = markdown.split(/\r\n?|\n/);
  let fenced = false;
  let tableEnd = 0;
  lines.forEach((line, index) => {
    if (/^\s*(```|~~~)/.test(line)) fenced = !fenced;
    const header = lines[index - 1];
    if (fenced || index < tableEnd || !header || !line.includes("|") || !DELIMITER_ROW.test(line)) return;
    let missing = 0;
    for (tableEnd = index + 1; lines[tableEnd]?.trim(); tableEnd++) {
      missing = Math.max(missing, countCells(lines[tableEnd] ?? "") - countCells(line));
    }
    if (missing === 0) return;
    lines[index - 1] = header.replace(/\|?\s*$/, "|") + " |".repeat(missing);
    lines[index] = line.replace(/\|?\s*$/, "|") + "-|".repeat(missing);
  });
  return lines.join("\n");
}

const TOO_DEEP = new RegExp(
  `^(?: {0,3}(?:>|[-*+] )){${CARD_LIMITS.nesting}}|^ {${CARD_LIMITS.nesting * 2},}(?:[-*+]|\\d+\\.) `,
  "m",
);

/** A lone tilde next to a letter or digit means "about" or "up to", and strikes nothing through. */
const RANGES: MarkedExtension = {
  tokenizer: { del: (source) => (/^~(?!~)(\d|[^~]*~[\p{L}\p{N}])/u.test(source) ? undefined : false) },
};

/** GFM's bare link takes in all up to the next space, which in Chinese or Japanese is the rest of the paragraph. */
const BARE_ADDRESSES: MarkedExtension = {
  tokenizer: {
    url(source) {
      if (!/^(https?:|www\.)/i.test(source)) return false;
      const word = /^\S{0,3000}/.exec(source)?.[0] ?? "";
      const [before, address] = splitAtGuruAddresses(word);
      if (before === "" && address) {
        const tokens: Token[] = [{ type: "text", raw: address, text: address }];
        return { type: "link", raw: address, text: address, href: address, tokens };
      }
      const own = withoutSentence(word);
      return own === word ? false : Tokenizer.prototype.url.call(this, own);
    },
  },
};

const CJK = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u;

const FRONT_MATTER = /^\ufeff?\s*(---|\+\+\+) *\r?\n(.*?)\r?\n(?:\1|\.\.\.) *(?:\r?\n|$)/s;

/** Settings at the top of a file are no divider and heading. They stay, as code. */
function fenceFrontMatter(markdown: string): string {
  return markdown.replace(FRONT_MATTER, (whole, mark: string, settings: string) => {
    const isYaml = mark === "---" && isMap(parseDocument(settings).contents);
    return isYaml || (mark === "+++" && settings.includes("="))
      ? `\`\`\`\`\`\`${isYaml ? "yaml" : "toml"}\n${settings}\n\`\`\`\`\`\`\n`
      : whole;
  });
}

/** With `breaks`, the end of a line within a paragraph stays one. */
export function markdownToHtml(markdown: string, breaks = false): string {
  limitParts(markdown, /\n+|\*+|_+|`+|[|[<~$\\@>]|https?:|www\./g);
  if (TOO_DEEP.test(markdown)) throw tooDeep();
  const source = markLiteralTags(widenTables(fenceFrontMatter(markdown)), "markdown");
  const footnotes = new Footnotes();
  // CommonMark lets no `**` end between punctuation and a letter, where these languages put no space.
  const marked = new Marked(
    { gfm: true, breaks },
    ...(CJK.test(source) ? [cjkFriendly()] : []),
    RANGES,
    BARE_ADDRESSES,
  );
  if (/^[ >]*(:::|[!?]{3})/m.test(source)) marked.use({ extensions: [ADMONITIONS] });
  if (/\$|```math|\\[([]/.test(source)) marked.use(FORMULAS);
  if (source.includes("[^")) marked.use({ extensions: footnotes.extensions });
  try {
    const html = marked.parse(source, { async: false }) + footnotes.html((tokens) => marked.parser(tokens));
    return html.replaceAll(LITERAL, "&lt;").replaceAll(encodeURI(LITERAL), "%3C");
  } catch (error) {
    throw error instanceof RangeError ? tooDeep() : error;
  }
}
