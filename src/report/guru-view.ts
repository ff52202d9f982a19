import sanitize from "sanitize-html";
import { isSafeLink } from "./html.ts";

const COLOR = [/^(#[0-9a-f]{3,8}|[a-z]+|rgba?\([\d\s.,%]+\))$/i];

function linkAttributes(href: string): sanitize.Attributes {
  return isSafeLink(href) ? { href, target: "_blank", rel: "noopener noreferrer" } : {};
}

function pick(attribs: sanitize.Attributes, ...names: string[]): sanitize.Attributes {
  return Object.fromEntries(names.flatMap((name) => (attribs[name] ? [[name, attribs[name]]] : [])));
}

/** A card may show markup and colours, and nothing that runs, loads from elsewhere, or lies over the page. */
const RULES: sanitize.IOptions = {
  allowedTags: [...sanitize.defaults.allowedTags, "img", "del", "ins", "strike", "details", "summary", "input"],
  nonTextTags: ["script", "style", "title"],
  allowedAttributes: {
    "*": "style class id title dir colspan rowspan data-text data-text-align data-ghq-color data-ghq-table-header".split(
      " ",
    ),
    a: ["href", "target", "rel", "name"],
    img: ["src", "width", "alt", "loading"],
    ol: ["start", "type", "reversed"],
    details: ["open"],
    input: ["type", "checked", "disabled"],
  },
  allowedClasses: { span: ["absent"], a: ["absent"], code: ["ghq-card-content__code-block-line"] },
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
  textFilter: (text) => text.replaceAll('"', "&quot;"),
};

/**
 * Returns a card's HTML in a form that is safe to show. The policy of the page around it is a second guard. `own` are
 * the addresses of the files and pages beside it, which the card may show and link to.
 */
export function guruView(html: string, own: ReadonlySet<string>): string {
  const transformTags: sanitize.IOptions["transformTags"] = {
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
        : { tagName: "span", attribs: { class: "absent", "data-text": "A picture that is not stored here" } },
    details: (tagName) => ({ tagName, attribs: { open: "" } }),
    input: (tagName, attribs) =>
      attribs.type === "checkbox"
        ? { tagName, attribs: { type: "checkbox", disabled: "", ...("checked" in attribs && { checked: "" }) } }
        : { tagName: "span", attribs: {} },
  };
  return sanitize(html, { ...RULES, transformTags });
}
