// A card as it looked in Guru. The report's previews and the archive both draw it with this.

import sanitize from "sanitize-html";
import { escapeHtml } from "../core/text/escape.ts";
import { fold, isSafeLink } from "./html.ts";

const COLOR = [/^(#[0-9a-f]{3,8}|[a-z]+|(rgb|hsl)a?\([\d\s.,%/deg]+\))$/i];
const KEYWORDS = [/^[\w -]+$/];
const LENGTH = [/^([\d.]{1,7}(px|pt|r?em|%|in|cm)?|[a-z-]+)$/];

function linkAttributes(href: string, className = ""): sanitize.Attributes {
  if (!isSafeLink(href)) return {};
  const mark = /^https?:\/\/app\.getguru\.com\//i.test(href) && { class: `${className} in-guru` };
  return { href, target: "_blank", rel: "noopener noreferrer", ...mark };
}

function pick(attribs: sanitize.Attributes, ...names: string[]): sanitize.Attributes {
  return Object.fromEntries(names.flatMap((name) => (attribs[name] ? [[name, attribs[name]]] : [])));
}

/** A card may show its markup and its looks, and nothing that runs, loads from elsewhere, or lies over the page. */
const RULES: sanitize.IOptions = {
  allowedTags: [
    ...sanitize.defaults.allowedTags,
    ..."img del ins strike details summary input center font big tt menu".split(" "),
  ],
  nonTextTags: ["script", "style", "title"],
  allowedAttributes: {
    "*": [
      ..."style class id title dir colspan rowspan align valign bgcolor".split(" "),
      ..."data-text data-text-align data-ghq-color data-ghq-table-header data-warning".split(" "),
    ],
    a: ["href", "target", "rel", "name"],
    img: ["src", "width", "alt", "loading"],
    font: ["color", "face", "size"],
    ol: ["start", "type", "reversed"],
    ul: ["type"],
    li: ["type", "value"],
    details: ["open"],
    input: ["type", "checked", "disabled"],
  },
  allowedClasses: { span: ["absent"], a: ["absent", "in-guru"], code: ["ghq-card-content__code-block-line"] },
  allowedStyles: {
    "*": {
      color: COLOR,
      "background-color": COLOR,
      "font-family": [/^[\w ,"'-]+$/],
      "font-size": LENGTH,
      "font-weight": KEYWORDS,
      "font-style": KEYWORDS,
      "list-style-type": KEYWORDS,
      "margin-left": LENGTH,
      "padding-left": LENGTH,
      "text-align": KEYWORDS,
      "text-decoration": KEYWORDS,
      "text-transform": KEYWORDS,
      "vertical-align": KEYWORDS,
      "white-space": [/^pre-(wrap|line)$/],
    },
    col: { width: [/^[\d.]+%$/] },
  },
  allowedSchemes: ["http", "https", "mailto", "tel"],
  textFilter: (text) => text.replaceAll('"', "&quot;"),
};

/**
 * Returns a card's HTML in a form that is safe to show. The policy of the page around it is a second guard. `own` are
 * the addresses of the files and pages beside it, which the card may show and link to.
 */
export function guruView(html: string, own: ReadonlySet<string>): string {
  const marks = (attribs: sanitize.Attributes): sanitize.Attributes => pick(attribs, "id", "data-warning");
  const transformTags: sanitize.IOptions["transformTags"] = {
    a: (tagName, { href = "", ...attribs }) => ({
      tagName,
      attribs: {
        ...marks(attribs),
        ...pick(attribs, "name", "title", "class", "style"),
        ...(own.has(href) || href.startsWith("#") ? { href } : linkAttributes(href, attribs.class)),
      },
    }),
    img: (tagName, attribs) =>
      own.has(attribs.src ?? "")
        ? { tagName, attribs: { ...marks(attribs), ...pick(attribs, "src", "width", "alt", "title", "align") } }
        : { tagName: "span", attribs: { class: "absent", "data-text": "A picture that is not stored here" } },
    details: (tagName, attribs) => ({ tagName, attribs: { ...marks(attribs), open: "" } }),
    input: (tagName, attribs) =>
      attribs.type === "checkbox"
        ? { tagName, attribs: { type: "checkbox", disabled: "", ...("checked" in attribs && { checked: "" }) } }
        : { tagName: "span", attribs: {} },
  };
  return sanitize(html, { ...RULES, transformTags });
}

/** Returns what follows a card that hides these texts from its readers. */
export function hiddenView(texts: readonly string[]): string {
  const lines = texts.map((text) => `<p class="plain">${escapeHtml(text)}</p>`).join("");
  return lines && fold("Text that was hidden from readers", lines, ' class="note"');
}
