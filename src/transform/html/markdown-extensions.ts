// These add to Markdown what GitHub and most editors have: footnotes, formulas and admonitions.

import type { MarkedExtension, Token, TokenizerAndRendererExtension } from "marked";

function mathHtml(tex: string, display: string): string {
  const escaped = tex.trim().replaceAll("&", "&amp;").replaceAll('"', "&quot;").replaceAll("<", "&lt;");
  return `<math display="${display}" alttext="${escaped}"></math>`;
}

/** Prices and shell variables have dollar signs too, so a formula between single ones has to look like one. */
const FORMULA =
  /^\$\$((?:(?!\n\n)[^$`]){1,5000})\$\$(?!\$)|^\$(?=[^$\n]*[\\^_*=])([^\s$`](?:[^$`\n]{0,1000}[^\s$`\\*_=/-])?)\$(?![\w{($])/;

const IN_PARENTHESES = /^\\\((?=[^)\n]{0,200}(?:\^|\\[a-z]))(.{1,1000}?)\\\)/;
const FORMULA_BLOCK = /^ {0,3}(?:\$\$([^$]+)\$\$|```math\n([^`]+)```|\\\[ *\n(.{1,5000}?)\n *\\\]) *(?:\n|$)/s;

export const FORMULAS: MarkedExtension = {
  extensions: [
    {
      name: "formulaBlock",
      level: "block",
      tokenizer(source) {
        const [raw, ...forms] = FORMULA_BLOCK.exec(source) ?? [];
        const tex = forms.find((form) => form?.trim());
        return raw && tex ? { type: "formulaBlock", raw, tex } : undefined;
      },
      renderer: ({ tex }) => mathHtml(tex, "block"),
    },
    {
      name: "formula",
      level: "inline",
      start: (source) => source.indexOf("$"),
      tokenizer(source) {
        const [bracketed, tex] = IN_PARENTHESES.exec(source) ?? [];
        if (bracketed) return { type: "formula", raw: bracketed, tex };
        const [raw, double, single] = FORMULA.exec(source) ?? [];
        const isFormula = raw && (single || /^\S(.*\S)?$|[\\^_=]/s.test(double ?? ""));
        return isFormula ? { type: "formula", raw, tex: double ?? single } : undefined;
      },
      renderer: ({ tex }) => mathHtml(tex, "inline"),
    },
  ],
};

const FENCED_ADMONITION = /^(:{3,}) ?(\w+)(.*)\n([\s\S]{0,20000}?)\n\1 *(?:\n|$)/;
const INDENTED_ADMONITION = /^([!?]{3})\+? (\w+)(.*)((?:\n+(?: {4}|\t).*)+)/;

/** Sites of documentation write `:::note` or `!!! note`, which is read as the alert `> [!note]`. */
export const ADMONITIONS: TokenizerAndRendererExtension = {
  name: "admonition",
  level: "block",
  tokenizer(source) {
    const [raw, mark = "", kind, title = "", body = ""] =
      FENCED_ADMONITION.exec(source) ?? INDENTED_ADMONITION.exec(source) ?? [];
    if (!raw) return undefined;
    const text = `[!${kind}] ${title.trim().replace(/^["[](.*)["\]]$/, "$1")}\n${mark.startsWith(":") ? body : body.slice(1).replace(/^( {4}|\t)/gm, "")}`;
    return { type: "blockquote", raw, text, tokens: this.lexer.blockTokens(text, []) };
  },
};

/** A note goes on in the lines after it, and after a blank line only in those that are indented. */
const NOTE = /^ {0,3}\[\^([^\]\s]+)\]:(.*(?:\n(?! {0,3}(?:\[\^|[#>]|[-*+] |```))[ \t]*\S.*|\n+(?: {4}|\t).*)*)/;

/** Collects the footnotes of one document. They are numbered as the text refers to them, and none is left out. */
export class Footnotes {
  readonly #notes: { label: string; tokens: Token[] }[] = [];
  readonly #numbers = new Map<string, number>();

  #numberOf(label: string): number {
    const number = this.#numbers.get(label) ?? this.#numbers.size + 1;
    this.#numbers.set(label, number);
    return number;
  }

  get extensions(): TokenizerAndRendererExtension[] {
    const notes = this.#notes;
    return [
      {
        name: "footnote",
        level: "block",
        start: (source) => /\n {0,3}\[\^[^\]\s]+\]:/.exec(source.slice(0, 5000))?.index,
        tokenizer(source) {
          const [raw, label = "", text = ""] = NOTE.exec(source) ?? [];
          if (!raw) return undefined;
          notes.push({
            label: label.toLowerCase(),
            tokens: this.lexer.blockTokens(text.replace(/^( {1,4}|\t)/gm, ""), []),
          });
          return { type: "footnote", raw };
        },
        renderer: () => "",
      },
      {
        name: "footnoteMark",
        level: "inline",
        tokenizer(source, before) {
          const [raw, label = ""] = /^\[\^([^\]\s]+)\]/.exec(source) ?? [];
          const isKnown = raw && notes.some((note) => note.label === label.toLowerCase());
          // The marks of two footnotes in a row would read as one number.
          const comma = before.at(-1)?.type === "footnoteMark" ? "," : "";
          return isKnown ? { type: "footnoteMark", raw, label: label.toLowerCase(), comma } : undefined;
        },
        renderer: ({ label, comma }) => `<sup>${comma}${this.#numberOf(label)}</sup>`,
      },
    ];
  }

  /** Returns the notes as HTML, once the text has been rendered. */
  html(render: (tokens: Token[]) => string): string {
    const notes = this.#notes.map(({ label, tokens }) => ({ number: this.#numberOf(label), html: render(tokens) }));
    const lines = notes
      .sort((a, b) => a.number - b.number)
      .map(({ number, html }) => html.replace(/^(<p>)?/, `$1<sup>${number}</sup> `));
    return lines.length > 0 ? `<hr><div>${lines.join("</div><div>")}</div>` : "";
  }
}
