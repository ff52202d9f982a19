import { mentionedPage } from "../core/blocks/links.ts";
import type { Block, Media, Span, TextBlock } from "../core/blocks/model.ts";
import type { Properties, Value } from "../core/blocks/properties.ts";
import { listedHeadings, ownText } from "../core/blocks/tree.ts";
import { escapeHtml } from "../core/text/escape.ts";
import { outsideLink } from "./html.ts";

export interface Viewing {
  /** Returns the path of a picture from the preview, by its hash or its address in the bucket. */
  picture(key: string): string | undefined;
  /** Returns where a link should lead. That is an empty text for a page of a dry run, which does not exist. */
  link(url: string): string;
  /** Returns what an id in a property stands for. */
  name(id: string): string;
  /** The whole page, which its table of contents is made from. */
  body: readonly Block[];
  /** Returns the title of a page that is mentioned, if it is one of this migration. */
  title(pageId: string): string | undefined;
}

const MARKS = { bold: "b", italic: "i", underline: "u", strikethrough: "s", code: "code" } as const;
const LISTS: Record<string, string> = { bulleted_list_item: "ul", numbered_list_item: "ol", to_do: "ul" };

function colorClass(color: string | undefined): string {
  return color && color !== "default" ? ` class="${escapeHtml(color)}"` : "";
}

function text(spans: readonly Span[], viewing: Viewing): string {
  const parts = spans.map((span) => {
    const pageId = mentionedPage(span);
    let html = pageId
      ? `<span class="mention">${escapeHtml(viewing.title(pageId) ?? span.text)}</span>`
      : escapeHtml(span.text);
    for (const mark of Object.keys(MARKS) as (keyof typeof MARKS)[])
      if (span[mark]) html = `<${MARKS[mark]}>${html}</${MARKS[mark]}>`;
    if (colorClass(span.color)) html = `<span${colorClass(span.color)}>${html}</span>`;
    return span.url ? `<span class="link">${outsideLink(viewing.link(span.url), html)}</span>` : html;
  });
  return parts.join("");
}

function media(block: Media, viewing: Viewing): string {
  const source =
    block.type === "image" ? viewing.picture("hash" in block.file ? block.file.hash : block.file.url) : undefined;
  const caption = block.caption.length > 0 ? `<figcaption>${text(block.caption, viewing)}</figcaption>` : "";
  if (source) return `<figure><img src="${source}" alt="" loading="lazy">${caption}</figure>`;
  const kind = { image: "Picture", video: "Video", audio: "Audio", pdf: "PDF", file: "File" }[block.type];
  const host = "url" in block.file ? ` from ${new URL(block.file.url).host}` : "";
  return `<figure><div class="absent" data-text="${escapeHtml(kind + host)}">${escapeHtml(block.name ?? "")}</div>${caption}</figure>`;
}

function textBlock(block: TextBlock, own: string, below: string): string {
  const { type } = block;
  const color = colorClass(block.color);
  const line = type.startsWith("heading")
    ? `<h${type.at(-1)}${color}>${own}</h${type.at(-1)}>`
    : own && `<p${color}>${own}</p>`;
  if (type === "toggle" || block.toggleable) return `<details open><summary>${line}</summary>${below}</details>`;
  if (type === "to_do")
    return `<li class="to-do"><input type="checkbox" disabled${block.checked ? " checked" : ""}><div>${line}${below}</div></li>`;
  if (LISTS[type]) return `<li>${line}${below}</li>`;
  if (type === "quote") return `<blockquote>${line}${below}</blockquote>`;
  if (type === "equation") return `<pre data-language="formula">${own}</pre>`;
  if (type === "code") return `<pre data-language="${escapeHtml(block.language ?? "")}">${own}</pre>`;
  if (type === "callout")
    return `<aside${color} data-icon="${escapeHtml(block.icon ?? "")}"><div>${own && `<p>${own}</p>`}${below}</div></aside>`;
  return line + (below && `<div class="indent">${below}</div>`);
}

/** The entries are attributes, so that they do not count as words which only Notion has. */
function contentsView(body: readonly Block[]): string {
  const entries = listedHeadings(body).map(
    (heading) =>
      `<span style="margin-left:${Number(heading.type.at(-1)) - 1}rem" data-text="${escapeHtml(ownText(heading))}"></span>`,
  );
  return `<nav>${entries.join("")}</nav>`;
}

function one(block: Block, viewing: Viewing): string {
  const below = notionView(block.children ?? [], viewing);
  switch (block.type) {
    case "divider":
      return "<hr>";
    case "column_list":
      return `<div class="columns">${below}</div>`;
    case "column":
      return `<div class="column" style="flex:${Number(block.ratio) || 1}">${below}</div>`;
    case "table_of_contents":
      return contentsView(viewing.body);
    case "table":
      return `<div class="scroll"><table class="${block.columnHeader ? "column-header" : ""} ${block.rowHeader ? "row-header" : ""}"><tbody>${below}</tbody></table></div>`;
    case "table_row":
      return `<tr>${block.cells.map((cell) => `<td>${text(cell, viewing)}</td>`).join("")}</tr>`;
    case "embed":
    case "bookmark":
      return `<figure><div class="absent" data-text="${escapeHtml(`${block.type === "embed" ? "Embedded from" : "Bookmark of"} ${new URL(block.url).host}`)}"></div><figcaption>${text(block.caption, viewing)}</figcaption></figure>`;
    case "layout":
    case "attachment":
    case "link_to_page":
    case "foreign":
      return `<div class="absent" data-text="Another block"></div>${below}`;
    default:
      return "file" in block ? media(block, viewing) : textBlock(block, text(block.text, viewing), below);
  }
}

/** Returns HTML that shows blocks about as Notion does. */
export function notionView(blocks: readonly Block[], viewing: Viewing): string {
  const parts = blocks.map((block, index) => {
    const list = LISTS[block.type];
    const opens = list && blocks[index - 1]?.type !== block.type ? `<${list}>` : "";
    const closes = list && blocks[index + 1]?.type !== block.type ? `</${list}>` : "";
    return opens + one(block, viewing) + closes;
  });
  return parts.join("");
}

function valueView({ type, value }: Value, viewing: Viewing): string {
  const chips = (names: string[]): string =>
    names.map((name) => `<span class="chip">${escapeHtml(name)}</span>`).join(" ");
  if (type === "people" || type === "relation") return chips(value.map(viewing.name));
  if (type === "multi_select") return chips(value);
  if (type === "checkbox") return value ? "☑" : "☐";
  if (value === null) return "";
  if (type === "date") return escapeHtml(value.slice(0, 16).replace("T", " "));
  return type === "select" || type === "status" ? chips([value]) : escapeHtml(String(value));
}

/** Returns HTML for the properties of a row that have a value, with its own before those that all rows have. */
export function propertiesView(properties: Properties, order: readonly string[], viewing: Viewing): string {
  const rows = order.flatMap((id) => {
    const value = id === "title" ? undefined : properties[id];
    const html = value && valueView(value, viewing);
    return html ? [`<dt>${escapeHtml(value.name ?? "")}</dt><dd>${html}</dd>`] : [];
  });
  return rows.length > 0 ? `<dl class="facts properties">${rows.join("")}</dl>` : "";
}
