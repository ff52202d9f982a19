// Generates trees of blocks whose texts look like Markdown, and one small change to each.
import fc from "fast-check";
import { flatten, spansOf } from "../../src/core/blocks/tree.ts";

const WORDS = ["a", "b c", " ", "é", "x_y"];
// biome-ignore format: one sign a line would fill two screens
const SIGNS = [
  "\n", "\\", "*", "**", "`", "```", "$", "$$", "[", "]", "](https://a.example/)", "(", ")", "<", ">", "<b>", "</b>",
  "<code>", "</code>", "<br />", "<p />", "</toggle>", "|", " | ", "# ", "- ", "1. ", "> ", "[x] ", "---", "!", "&amp;", "\t",
];
const URLS = ["https://a.example/", "https://a.example/(b)", "https://a.example/?b&c", "https://a.example/?b&amp;c"];
const MARKS = ["bold", "italic", "underline", "strikethrough", "code"];
const NESTING = ["paragraph", "quote", "bulleted_list_item", "numbered_list_item", "to_do", "toggle", "callout"];
const HEADINGS = ["heading_1", "heading_2", "heading_3", "heading_4"];
const MEDIA = ["image", "video", "audio", "pdf", "file"];

const rarely = (arbitrary) => fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, arbitrary);
const pick = (values) => fc.constantFrom(...values);
const hue = rarely(pick(["red", "red_background", "blue"]));

/** `pageId` is a page that may be mentioned, and `hashes` are those of uploaded files. */
export function blockTrees({ pageId, hashes, withSigns = true }) {
  const text = fc.array(withSigns ? fc.oneof(pick(WORDS), pick(SIGNS)) : pick(WORDS), { minLength: 1, maxLength: 3 });
  const marks = Object.fromEntries(MARKS.map((mark) => [mark, rarely(fc.constant(true))]));
  const span = fc.oneof(
    {
      weight: 12,
      arbitrary: fc.record({
        text: text.map((parts) => parts.join("")),
        ...marks,
        color: hue,
        url: rarely(pick(URLS)),
      }),
    },
    fc.constant({ text: "@", mention: true, url: `https://app.notion.com/p/${pageId.replaceAll("-", "")}` }),
    fc.constant({ text: "x^2", inline: { equation: { expression: "x^2" } } }),
  );
  const spans = fc.array(span, { minLength: withSigns ? 0 : 1, maxLength: 3 });
  const literal = text.map((parts) => [{ text: parts.join("") }]);
  const row = fc.record({ type: fc.constant("table_row"), cells: fc.tuple(spans, spans) });
  const { blocks } = fc.letrec((tie) => {
    const children = fc.oneof({ maxDepth: 3 }, fc.constant(undefined), tie("blocks"));
    const column = fc.record({ type: fc.constant("column"), children: fc.tuple(tie("leaf")) });
    return {
      leaf: fc.oneof(
        fc.record({ type: pick(HEADINGS), text: spans, color: hue }),
        fc.record({ type: fc.constant("code"), text: literal, language: pick(["plain text", "python", "sql"]) }),
        fc.record({ type: fc.constant("equation"), text: literal }),
        fc.record({ type: pick(["divider", "table_of_contents"]) }),
        fc.record({ type: pick(["embed", "bookmark"]), url: pick(URLS), caption: spans }),
        fc.record({
          type: pick(MEDIA),
          file: pick([...hashes.map((hash) => ({ hash })), { url: URLS[0] }]),
          name: fc.constant("a.txt"),
          caption: spans,
        }),
        fc.record({
          type: fc.constant("table"),
          width: fc.constant(2),
          columnHeader: fc.boolean(),
          rowHeader: fc.boolean(),
          children: fc.array(row, { minLength: 1, maxLength: 2 }),
        }),
      ),
      block: fc.oneof(
        { weight: 6, arbitrary: fc.record({ type: pick(NESTING), text: spans, color: hue, children }) },
        { weight: 4, arbitrary: tie("leaf") },
        fc.record({ type: pick(HEADINGS), text: spans, toggleable: fc.constant(true), children }),
        fc.record({ type: fc.constant("column_list"), children: fc.tuple(column, column) }),
      ),
      blocks: fc.array(tie("block"), { minLength: 1, maxLength: 3 }),
    };
  });
  return blocks.map((tree) => JSON.parse(JSON.stringify(tree)));
}

const other = (values, now, n) => values.filter((each) => each !== now).at(n % (values.length - 1));
const nth = (values, n) => values[n % values.length];
const inSpan =
  (change) =>
  ({ block, n }) => {
    const spans = /^(code|equation)$/.test(block.type) ? [] : nth(spansOf(block), n);
    const span = spans && nth(spans, n >> 2);
    if (span) change(span, n >> 4, spans);
  };
const isPlain = (span) => !span.mention && !span.inline;

/** Each change gets a block, the list that it stands in, and a random number. It leaves a block alone that it does not fit. */
export const CHANGES = {
  "a sign added": inSpan(
    (span, n) =>
      isPlain(span) &&
      Object.assign(span, { text: n & 1 ? span.text + nth(SIGNS, n >> 1) : nth(SIGNS, n >> 1) + span.text }),
  ),
  "a letter lost": inSpan((span) => isPlain(span) && Object.assign(span, { text: span.text.slice(1) })),
  "a mark": inSpan((span, n) => Object.assign(span, { [nth(MARKS, n)]: !span[nth(MARKS, n)] })),
  "a text's colour": inSpan((span, n) =>
    Object.assign(span, { color: other([undefined, "red", "red_background"], span.color, n) }),
  ),
  "a link": inSpan(
    (span, n) => isPlain(span) && Object.assign(span, { url: other([undefined, ...URLS], span.url, n) }),
  ),
  "a mention made a link": inSpan((span) => Object.assign(span, { mention: undefined })),
  "a line break spelt out": inSpan((span) => Object.assign(span, { text: span.text.replace("\n", "<br />") })),
  "two spans of code made one that spells out the gap": inSpan((span, _, spans) => {
    if (span === spans[0] && span.code && spans[1]?.code && isPlain(spans[1]))
      span.text += `</code><code>${spans.splice(1, 1)[0].text}`;
  }),
  "a block's type": ({ block, n }) => {
    const types = [NESTING, HEADINGS, MEDIA, ["embed", "bookmark"], ["divider", "table_of_contents"]].find((each) =>
      each.includes(block.type),
    );
    if (types) Object.assign(block, { type: other(types, block.type, n), checked: undefined });
  },
  "a block's colour": ({ block, n }) =>
    [...NESTING, ...HEADINGS].includes(block.type) &&
    Object.assign(block, { color: other([undefined, "red", "blue"], block.color, n) }),
  "a tick": ({ block }) => block.type === "to_do" && Object.assign(block, { checked: true }),
  "a heading that folds": ({ block }) => HEADINGS.includes(block.type) && Object.assign(block, { toggleable: true }),
  "code or an equation": ({ block, n }) =>
    /^(code|equation)$/.test(block.type) && Object.assign(block.text[0], { text: block.text[0].text + nth(SIGNS, n) }),
  "a language": ({ block }) => block.type === "code" && Object.assign(block, { language: "bash" }),
  "a caption on code": ({ block }) => block.type === "code" && Object.assign(block, { codeCaption: "mine" }),
  "a table's header": ({ block, n }) =>
    block.type === "table" &&
    Object.assign(block, n & 1 ? { rowHeader: !block.rowHeader } : { columnHeader: !block.columnHeader }),
  "two cells swapped": ({ block }) => block.cells?.reverse(),
  "an address": ({ block, n }) => block.url && Object.assign(block, { url: other(URLS, block.url, n) }),
  "a file": ({ block, n, hashes }) =>
    block.file && Object.assign(block, { file: nth([...hashes.map((hash) => ({ hash })), { url: URLS[1] }], n) }),
  "a file's name": ({ block }) => block.type === "file" && Object.assign(block, { name: "b.txt" }),
  "a block deleted": ({ block, siblings }) => siblings.splice(siblings.indexOf(block), 1),
  "an empty paragraph added": ({ block, siblings }) =>
    !/^(table_row|column)$/.test(block.type) &&
    siblings.splice(siblings.indexOf(block) + 1, 0, { type: "paragraph", text: [] }),
  "a block moved to the start": ({ block, siblings }) =>
    siblings.unshift(...siblings.splice(siblings.indexOf(block), 1)),
  "a block indented": ({ block, siblings }) => {
    const before = siblings[siblings.indexOf(block) - 1];
    if (NESTING.includes(before?.type))
      before.children = [...(before.children ?? []), ...siblings.splice(siblings.indexOf(block), 1)];
  },
  "a block's text moved into its first child": ({ block }) =>
    NESTING.includes(block.type) &&
    Object.assign(block, { text: [], children: [{ type: "paragraph", text: block.text }, ...(block.children ?? [])] }),
  "a block made a paragraph that spells out its sign": ({ block }) => {
    const sign = {
      heading_1: "# ",
      quote: "> ",
      bulleted_list_item: "- ",
      numbered_list_item: "1. ",
      to_do: "- [ ] ",
      divider: "---",
    }[block.type];
    if (sign) Object.assign(block, { type: "paragraph", text: [{ text: sign }, ...(block.text ?? [])] });
  },
};

/** Spells a tree out letter by letter, so that two trees are equal exactly if they show the same. */
function spelt(blocks = []) {
  const letters = (spans) =>
    spans.flatMap((span) =>
      [...span.text].map((letter) => [
        letter,
        ...MARKS.map((mark) => !!span[mark]),
        span.color,
        span.url,
        !!span.mention,
      ]),
    );
  return blocks.map(({ text, cells, caption, children, name, ...rest }) => [
    Object.entries({ ...rest, name: rest.type === "file" && name })
      .filter(([, value]) => value)
      .sort(),
    [text ?? [], caption ?? [], ...(cells ?? [])].map(letters),
    spelt(children),
  ]);
}

/** Returns a copy of the tree with the change made to the first block from the nth on that it fits, if there is one. */
export function changed(tree, change, n, hashes) {
  for (const index of flatten(tree).keys()) {
    const copy = structuredClone(tree);
    const all = flatten(copy);
    const block = nth(all, n + index);
    const siblings = all.find(({ children }) => children?.includes(block))?.children ?? copy;
    CHANGES[change]({ block, siblings, n: n >> 3, hashes });
    if (JSON.stringify(spelt(copy)) !== JSON.stringify(spelt(tree))) return copy;
  }
  return undefined;
}
