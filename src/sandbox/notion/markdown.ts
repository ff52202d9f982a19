// This writes a page as Notion's Markdown, version 2, as far as that is documented or was seen in saved pages.

import { bareId, notionUrl } from "../../core/blocks/links.ts";
import { isItemType } from "../../core/blocks/model.ts";
import type { Payload } from "./block-rules.ts";
import { fileUrlOf, titleOf } from "./blocks.ts";
import { invalid } from "./refusal.ts";
import { contentOf, type RichText } from "./rich-text.ts";
import { liveChildren, type Routes } from "./route.ts";
import type { Node, Store } from "./store.ts";

type Attributes = Record<string, string | number | boolean | undefined>;

const SHORT_LANGUAGES: Record<string, string> = { "plain text": "txt", python: "py", typescript: "ts" };
const LIST_TAGS: Record<string, string> = { bulleted_list_item: "ul", numbered_list_item: "ol" };

function colorName(color = "default"): string | undefined {
  return color.startsWith("default") ? undefined : color.replace("_background", "_bg");
}

function element(name: string, attributes: Attributes, body = ""): string {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const opening = [name, ...given.map(([key, value]) => `${key}="${value}"`)].join(" ");
  if (body !== "") return `<${opening}>\n${body}\n</${name}>`;
  return name === "td" || name === "li" ? `<${opening}></${name}>` : `<${opening} />`;
}

function runOf({ text, mention, equation, annotations = {} }: RichText[number]): string {
  const { bold, italic, strikethrough, underline, code, color } = annotations;
  const content = text?.content ?? "";
  if (text && content === "") return "";
  const words = (code ? content : content.replace(/[\\<[\]$_~{}^]/g, "\\$&")).replaceAll("\n", "<br />");
  const inner = mention
    ? element("mention", { url: notionUrl(mention.page.id) })
    : equation
      ? `$${equation.expression}$`
      : words;
  const tags = [
    code && "code",
    colorName(color) && `span color="${colorName(color)}"`,
    underline && "u",
    strikethrough && "s",
    bold && "b",
    italic && "i",
  ];
  const marked = tags.reduce<string>((run, tag) => (tag ? `<${tag}>${run}</${tag.split(" ")[0]}>` : run), inner);
  return text?.link ? `[${marked}](${text.link.url.replace(/[()]/g, "\\$&")})` : marked;
}

function lineOf(items: RichText = []): string {
  const line = items.map(runOf).join("");
  // A text must not read as the start of another block.
  return /^[-#>|!`]/.test(line) ? `\\${line}` : line.replace(/^(\d+)\./, "$1\\.");
}

function hasEdgeSpace(items: RichText = []): boolean {
  const text = items.map((item) => item.text?.content ?? "@").join("");
  return text !== text.trim();
}

class PageMarkdown {
  readonly unknownIds: string[] = [];
  readonly #store: Store;
  readonly #origin: string;
  readonly #inTags = new Map<Node, boolean>();

  constructor(store: Store, origin: string) {
    this.#store = store;
    this.#origin = origin;
  }

  #table(node: Node, { has_column_header, has_row_header }: Payload): string {
    const rows = liveChildren(node).map((row) => this.#store.payloadOf(row).cells ?? []);
    if (has_column_header && !has_row_header && !rows.flat().some(hasEdgeSpace)) {
      const piped = rows.map(
        (cells) => `|${cells.map((cell) => ` ${cell.map(runOf).join("").replaceAll("|", "\\|")} |`).join("")}`,
      );
      return piped.toSpliced(1, 0, `|${" --- |".repeat(rows[0]?.length ?? 0)}`).join("\n");
    }
    const tagged = rows.map((cells) =>
      element("tr", {}, cells.map((cell) => element("td", {}, lineOf(cell))).join("\n")),
    );
    const headers = { "header-row": has_column_header || undefined, "header-column": has_row_header || undefined };
    return element("table", headers, tagged.join("\n"));
  }

  #needsTag(node: Node): boolean {
    const { rich_text, color } = this.#store.payloadOf(node);
    return lineOf(rich_text) === "" || !!colorName(color) || hasEdgeSpace(rich_text);
  }

  /** If one item of a list needs its tag, all stand in tags. */
  #isInTags(item: Node): boolean {
    const known = this.#inTags.get(item);
    if (known !== undefined) return known;
    const siblings = item.parent ? liveChildren(item.parent) : [item];
    const at = siblings.indexOf(item);
    const from = siblings.findLastIndex(({ type }, index) => index < at && type !== item.type) + 1;
    const to = siblings.findIndex(({ type }, index) => index > at && type !== item.type);
    const list = siblings.slice(from, to < 0 ? undefined : to);
    const isInTags = list.some((each) => this.#needsTag(each));
    for (const each of list) this.#inTags.set(each, isInTags);
    return isInTags;
  }

  #isPlain(node: Node): boolean {
    if (node.type in LIST_TAGS) return !this.#isInTags(node);
    const { parent } = node;
    const isUnderPlainItem = node.type === "paragraph" && !!parent && isItemType(parent.type) && this.#isPlain(parent);
    return !this.#needsTag(node) && !isUnderPlainItem;
  }

  #text(node: Node, payload: Payload, number: number): string {
    const { type } = node;
    const [line, below, color] = [lineOf(payload.rich_text), this.childrenOf(node), colorName(payload.color)];
    const level = type.startsWith("heading") ? Number(type.at(-1)) : undefined;
    const body = [line, below].filter(Boolean).join("\n\n");
    if (type === "callout") return element(type, { icon: payload.icon?.emoji, color }, body);
    if (type === "toggle" || payload.is_toggleable)
      return element("toggle", { heading: level && `h${level}`, color }, body);
    const [isPlain, listTag] = [this.#isPlain(node), LIST_TAGS[type]];
    if (isPlain && (listTag || type === "to_do")) {
      const marker = listTag === "ol" ? `${number}. ` : "- ";
      const box = listTag ? "" : payload.checked ? "[x] " : "[ ] ";
      const indented = below === "" ? [] : below.split("\n").map((each) => each && " ".repeat(marker.length) + each);
      return [marker + box + line, ...indented].join("\n");
    }
    if (listTag) return element(listTag, {}, element("li", { color }, body));
    if (type === "to_do") return element("todo", { checked: !!payload.checked, color }, body);
    if (isPlain && below === "") return (level ? `${"#".repeat(level)} ` : type === "quote" ? "> " : "") + line;
    return element(level ? `h${level}` : type === "quote" ? type : "p", { color }, body);
  }

  #block(node: Node, number: number): string {
    const { id, type } = node;
    if (type.startsWith("child_")) return element(type.replace("child_", ""), { url: notionUrl(id) }, titleOf(node));
    const payload = this.#store.payloadOf(node);
    const { file_upload, external, url, caption, language = "" } = payload;
    if (type === "code") {
      const code = contentOf(payload.rich_text ?? []);
      let fence = "```";
      while (code.includes(fence)) fence += "`";
      return [fence + (SHORT_LANGUAGES[language] ?? language), code, fence].join("\n");
    }
    if (payload.rich_text) return this.#text(node, payload, number);
    if (type === "table") return this.#table(node, payload);
    if (type === "divider") return "---";
    if (type === "equation") return ["$$", payload.expression, "$$"].join("\n");
    if (type === "table_of_contents")
      return element("table-of-contents", { color: colorName(payload.color ?? "gray") });
    if (type === "column_list") return element("columns", {}, this.childrenOf(node, "\n"));
    if (type === "column")
      return element(
        type,
        { ratio: payload.width_ratio && Math.round(100 * payload.width_ratio) },
        this.childrenOf(node),
      );
    if (type === "image" && external) return `![${lineOf(caption)}](${external.url})`;
    const hosted =
      file_upload && `${fileUrlOf(this.#store.upload(file_upload.id), this.#origin)}#notion_record=block.${id}`;
    const source = hosted ?? external?.url ?? url;
    if (source) return element(type, { source }, lineOf(caption));
    this.unknownIds.push(id);
    return element("unknown", { url: `#${bareId(id)}`, alt: type });
  }

  childrenOf(parent: Node, gap = "\n\n"): string {
    let [text, number] = ["", 0];
    let previous: string | undefined;
    for (const node of liveChildren(parent)) {
      number = node.type === previous ? number + 1 : 1;
      if (previous) text += number > 1 && isItemType(node.type) ? "\n" : gap;
      const own = this.#block(node, number);
      const list = number > 1 && LIST_TAGS[node.type];
      const goesOn = list && own.startsWith(`<${list}>`);
      text = goesOn ? text.slice(0, -`</${list}>\n`.length) + own.slice(`<${list}>\n`.length) : text + own;
      previous = node.type;
    }
    return text;
  }
}

export function markdownRoutes(store: Store): Routes {
  return {
    "GET pages/:id/markdown": ({ id, query, origin }) => {
      if (query.markdown_version !== "v2") throw invalid("The sandbox knows only the markdown_version `v2`.");
      const [page, writer] = [store.page(id), new PageMarkdown(store, origin)];
      const markdown = writer.childrenOf(page);
      const unknown_block_ids = writer.unknownIds;
      return {
        object: "page_markdown",
        id: page.id,
        markdown,
        truncated: unknown_block_ids.length > 0,
        unknown_block_ids,
      };
    },
  };
}
