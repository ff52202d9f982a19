// A compact notation for blocks, in which the tests write down what they expect.
const SHORT = { paragraph: "p", bulleted_list_item: "-", numbered_list_item: "#", table_row: "row" };
const MARKS = { bold: "b", italic: "i", underline: "u", strikethrough: "s", code: "code" };

export function spansText(spans, link = (span) => span.guru?.refs.join("|") || span.url) {
  return spans
    .map((span) => {
      const marks = [
        ...Object.keys(MARKS)
          .filter((mark) => span[mark])
          .map((mark) => MARKS[mark]),
        span.color,
      ].filter((mark) => mark && mark !== "default");
      const words = span.inline?.equation ? `$${span.text}$` : span.text;
      const text = marks.length > 0 ? `{${marks.join(",")}:${words}}` : words;
      const anchor = span.guru?.anchor ? `#${span.guru.anchor}` : "";
      return span.url || span.guru ? `[${text}](${link(span) ?? ""}${anchor})` : text;
    })
    .join("")
    .replaceAll("\n", "⏎")
    .replaceAll("\u00a0", "·");
}

export function blockLine(block, link?) {
  const text = (spans) => spansText(spans ?? [], link);
  const traits = [
    block.color !== "default" && block.color,
    block.checked && "checked",
    block.toggleable && "toggleable",
    block.language,
    block.ratio,
    block.columnHeader && "header",
    block.rowHeader && "row header",
  ].filter(Boolean);
  const name = block.type === "attachment" ? (block.picture ? "picture" : "file") : (SHORT[block.type] ?? block.type);
  const content = block.cells
    ? [block.cells.map(text).join(" | ")]
    : [
        block.address?.replace("https://content.api.getguru.com/files/view/", "guru:"),
        block.url,
        block.file?.url,
        block.label,
        block.name,
        text(block.text ?? block.caption),
      ];
  return [name + (traits.length > 0 ? `(${traits.join(", ")})` : ""), ...content].filter(Boolean).join(" ").trimEnd();
}

export function outline(blocks, depth = 0): string[] {
  return blocks.flatMap((block) => [
    "  ".repeat(depth) + blockLine(block),
    ...outline(block.children ?? [], depth + 1),
  ]);
}
