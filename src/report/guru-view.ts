import sanitize from "sanitize-html";
import { isSafeLink } from "./html.ts";

const COLOR = [/^(#[0-9a-f]{3,8}|[a-z]+|rgba?\([\d\s.,%]+\))$/i];

function placeholder(text: string): sanitize.Tag {
  return { tagName: "span", attribs: { class: "absent", "data-text": text } };
}

function addressOf(src: string | undefined): string {
  return src && URL.canParse(src) ? ` from ${new URL(src).host}` : "";
}

function linkAttributes(href: string): sanitize.Attributes {
  return isSafeLink(href) ? { href, target: "_blank", rel: "noopener noreferrer" } : {};
}

const ATTRIBUTES = {
  "*": [
    "style",
    "class",
    "data-text",
    "data-text-align",
    "data-ghq-color",
    "data-ghq-table-header",
    "colspan",
    "rowspan",
  ],
  a: ["href", "target", "rel"],
  img: ["src", "width", "alt", "loading"],
  ol: ["start"],
  details: ["open"],
  input: ["type", "checked", "disabled"],
};

/** A card may show markup and colours, and nothing that runs, loads from elsewhere, or lies over the page. */
const RULES: sanitize.IOptions = {
  allowedTags: [...sanitize.defaults.allowedTags, "img", "del", "ins", "strike", "details", "summary", "input"],
  nonTextTags: ["script", "style", "title"],
  allowedAttributes: ATTRIBUTES,
  allowedClasses: { span: ["absent"], code: ["ghq-card-content__code-block-line"] },
  allowedStyles: {
    "*": {
      color: COLOR,
      "background-color": COLOR,
      "font-weight": [/^\w+$/],
      "font-style": [/^\w+$/],
      "text-decoration": [/^[\w -]+$/],
      "text-align": [/^\w+$/],
    },
    col: { width: [/^[\d.]+%$/] },
  },
  allowedSchemes: ["http", "https", "mailto", "tel"],
  transformTags: {
    a: (tagName, { href = "" }) => ({ tagName, attribs: linkAttributes(href) }),
    img: (tagName, { src = "", width = "" }) =>
      /^pictures\/[0-9a-f]{64}\.\w+$/.test(src)
        ? { tagName, attribs: { src, width, alt: "", loading: "lazy" } }
        : placeholder("A picture that is not stored here"),
    iframe: (_, { src }) => placeholder(`Embedded${addressOf(src)}`),
    video: (_, { src }) => placeholder(`A video${addressOf(src)}`),
    details: (tagName) => ({ tagName, attribs: { open: "" } }),
    input: (tagName, attribs) =>
      attribs.type === "checkbox"
        ? { tagName, attribs: { type: "checkbox", disabled: "", ...("checked" in attribs && { checked: "" }) } }
        : { tagName: "span", attribs: {} },
  },
};

/** A page of the archive also has links within itself, and to the addresses in `own`. */
function rulesWithin(own: ReadonlySet<string>): sanitize.IOptions {
  const pick = (attribs: sanitize.Attributes, ...names: string[]): sanitize.Attributes =>
    Object.fromEntries(names.flatMap((name) => (attribs[name] ? [[name, attribs[name]]] : [])));
  return {
    ...RULES,
    allowedAttributes: {
      ...ATTRIBUTES,
      "*": [...ATTRIBUTES["*"], "id", "title", "dir"],
      a: [...ATTRIBUTES.a, "name"],
      ol: ["start", "type", "reversed"],
    },
    allowedClasses: { ...RULES.allowedClasses, a: ["absent"] },
    textFilter: (text) => text.replaceAll('"', "&quot;"),
    transformTags: {
      ...RULES.transformTags,
      a: (tagName, { href = "", ...attribs }) => ({
        tagName,
        attribs: {
          ...pick(attribs, "id", "name", "title", "class", "style"),
          ...(own.has(href) || href.startsWith("#") ? { href } : linkAttributes(href)),
        },
      }),
      img: (tagName, attribs) =>
        own.has(attribs.src ?? "")
          ? { tagName, attribs: pick(attribs, "src", "width", "alt", "title") }
          : placeholder("A picture that is not stored here"),
    },
  };
}

/**
 * Returns a card's HTML in a form that is safe to show. The policy of the page around it is a second guard. The archive
 * gives as `own` the addresses of its files and pages that the card may show and link to.
 */
export function guruView(html: string, own?: ReadonlySet<string>): string {
  return sanitize(html, own ? rulesWithin(own) : RULES);
}
