import { LIMITS } from "./limits.ts";
import type { Span } from "./model.ts";

/** Returns the address in the form that Notion accepts for a link, or undefined if Notion would refuse it. */
export function acceptedUrl(address: string): string | undefined {
  const trimmed = address.trim();
  const absolute = trimmed.replace(/^\/\/(?=[\w-]+\.)|^(?=www\.[\w-]+\.)/i, "https://");
  if (!/^(https?:\/\/|mailto:.|tel:.)/i.test(absolute) || !URL.canParse(absolute)) return undefined;
  const url = new URL(absolute).href.replace(/\s/g, encodeURIComponent);
  return url.length <= LIMITS.urlLength ? url : undefined;
}

export function bareId(id: string): string {
  return id.replaceAll("-", "").toLowerCase();
}

export function dashedId(id: string): string {
  return bareId(id).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export function notionUrl(pageId: string, blockId?: string): string {
  return `https://app.notion.com/p/${bareId(pageId)}${blockId ? `#${bareId(blockId)}` : ""}`;
}

const NOTION_PAGE =
  /^(?:https:\/\/(?:[\w-]+\.)?notion\.(?:so|com))?\/(?:[^?#]*[/-])?([0-9a-f]{32})(?:\?[^#]*)?(?:#(.*))?$/i;

/** Returns one spelling for each target, since Notion may hand a link to one of its pages back as a relative path. */
export function canonicalUrl(url: string): string {
  const [, page, block] = NOTION_PAGE.exec(url) ?? [];
  if (page) return notionUrl(page, block);
  return acceptedUrl(url) ?? url;
}

/** Returns the id of the page that a span mentions. A mention cannot lead to a section, or out of Notion. */
export function mentionedPage({ mention, url }: Span): string | undefined {
  const [, page, block] = (mention && url && NOTION_PAGE.exec(url)) || [];
  return page && !block ? dashedId(page) : undefined;
}
