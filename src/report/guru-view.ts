import sanitize from "sanitize-html";

const COLOR = [/^(#[0-9a-f]{3,8}|[a-z]+|rgba?\([\d\s.,%]+\))$/i];

function placeholder(text: string): sanitize.Tag {
  return { tagName: "span", attribs: { class: "absent", "data-text": text } };
}

function addressOf(src: string | undefined): string {
  return src && URL.canParse(src) ? ` from ${new URL(src).host}` : "";
}

/** A card may show markup and colours, and nothing that runs, loads from elsewhere, or lies over the page. */
const RULES: sanitize.IOptions = {
  allowedTags: [...sanitize.defaults.allowedTags, "img", "del", "ins", "strike", "details", "summary", "input"],
  nonTextTags: ["script", "style", "title"],
  allowedAttributes: {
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
  },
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
    a: (tagName, { href = "" }) => ({
      tagName,
      attribs: /^(https?|mailto|tel):/i.test(href)
        ? { href, target: "_blank", rel: "noopener noreferrer" }
        : ({} as sanitize.Attributes),
    }),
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

/**
 * Returns a card's HTML in a form that is safe to show. The preview's policy and its sandboxed frame are a second
 * guard.
 */
export function guruView(html: string): string {
  return sanitize(html, RULES);
}
