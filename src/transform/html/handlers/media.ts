import type { HTMLElement } from "node-html-parser";
import { acceptedUrl } from "../../../core/blocks/links.ts";
import type { Attachment, Block, Crop, Span } from "../../../core/blocks/model.ts";
import { attachmentIdOf, attachmentUrl, isGuruAsset, parseGuruLink } from "../../../core/model/guru-urls.ts";
import { isBlank, percentDecode, printable, quote, shorten } from "../../../core/text/text.ts";
import { CARD_WIDTH } from "../columns.ts";
import {
  type Collected,
  type Context,
  children,
  type Figure,
  type Handler,
  type Piece,
  tagOf,
  takeAnchors,
  textPiece,
  within,
} from "../context.ts";
import { cssOf, pixelsOf, widthOf } from "../css.ts";
import { isMarkedAsEmoji } from "../emoji-pictures.ts";

type Location = Pick<Attachment, "address" | "origin">;

/** Returns where a file's bytes are, if they are ours to bring: in Guru, in the export, or in the address itself. */
export function locateFile(source: string, embed: Collected["embed"]): Location | undefined {
  const address = source.trim();
  const id = attachmentIdOf(address);
  if (id) return { address: attachmentUrl(id), origin: "guru" };
  if (/^https?:\/\/cdn\.filepicker\.io\/api\/file\//i.test(address)) return { address, origin: "guru" };
  const resource = /^(?:\.{0,2}\/)*(resources[/\\][^?#]+)/i.exec(address)?.[1];
  if (resource) return { address: percentDecode(resource), origin: "export" };
  const embedded = /^data:/i.test(address) ? embed(address) : undefined;
  return embedded ? { address: embedded, origin: "embedded" } : undefined;
}

export function locatePicture(source: string, embed: Collected["embed"]): Location | undefined {
  const url = acceptedUrl(source);
  return (
    locateFile(source, embed) ??
    (url?.startsWith("http") ? { address: url, origin: isGuruAsset(url) ? "guru" : "outside" } : undefined)
  );
}

/** Returns the figure itself, or in a table cell the mark that refers to it. */
function place(figure: Figure, context: Context): Piece[] {
  if (context.lift) return [textPiece(context.lift(figure), context)];
  return [{ ...figure, anchors: takeAnchors(context) }];
}

function broken(what: string, source: string, context: Context): Piece[] {
  const address = shorten(printable(context.card.restore(source)).trim(), 300);
  const fault = address ? `the address ${quote(address)}, which leads nowhere` : "no address";
  context.card.warn("broken-media", `A ${what} has ${fault}.`);
  return [textPiece(address ? `[${what}: ${address}]` : `[missing ${what}]`, context)];
}

const LARGEST_ICON = 32;

export function isIcon(image: HTMLElement): boolean {
  const width = widthOf(image);
  if (width !== undefined) return width <= LARGEST_ICON;
  const height = pixelsOf(cssOf(image).get("height") ?? image.getAttribute("height"));
  return height === undefined ? isMarkedAsEmoji(image) : height <= LARGEST_ICON;
}

const CROP_ATTRIBUTE = "data-ghq-card-content-image-crop";

/**
 * Guru keeps the whole picture, and notes on its wrapper what to cut off, as in `left:0;top:0.1;right:0;bottom:0.25`.
 */
export function cropOf(image: HTMLElement): Crop | undefined {
  let holder: HTMLElement | null = image;
  while (holder && !holder.rawAttrs.includes(CROP_ATTRIBUTE))
    holder = /^(img|a|span|picture|source)$/.test(tagOf(holder)) ? holder.parentNode : null;
  const written = holder?.getAttribute(CROP_ATTRIBUTE)?.trim().toLowerCase() ?? "";
  if (/^(undefined|null)?$/.test(written)) return undefined;
  const sides = new Map(
    [...written.matchAll(/\b(left|top|right|bottom)\s*:([^;]*)/g)].map(([, side, value]) => [side, Number(value)]),
  );
  const side = (name: string): number | null => {
    const fraction = sides.size > 0 ? (sides.get(name) ?? 0) : Number.NaN;
    // An editor that works with fractions may land just below 0.
    return fraction > -0.001 && fraction < 1 ? Math.max(0, fraction) : null;
  };
  const crop: Crop = [side("left"), side("top"), side("right"), side("bottom")];
  return crop.every((fraction) => fraction === 0) ? undefined : crop;
}

/** Notion has no pictures within a line. An icon gets a mark there, with one number throughout the card. */
function iconMark(icon: Attachment, { card }: Context): string {
  card.warn(
    "inline-icon",
    'An icon cannot stand in a line of text. It has a mark there, and is in the "Icons" toggle at the end.',
  );
  const key = JSON.stringify([icon.address, icon.crop]);
  const mark = { text: `[icon ${card.icons.size + 1}]` };
  const known = card.icons.get(key) ?? {
    ...icon,
    caption: [mark, ...icon.caption.flatMap((span) => [{ text: " " }, span])],
  };
  card.icons.set(key, known);
  return known.caption[0]?.text ?? mark.text;
}

/** Folded away, an icon does not turn into a page-wide picture. */
export function iconDrawer({ icons }: Collected): Block[] {
  return icons.size > 0
    ? [{ type: "toggle", color: "gray", text: [{ text: "Icons" }], children: [...icons.values()] }]
    : [];
}

function captionOf(image: HTMLElement, name: string, context: Context): Span[] {
  const alt = printable(image.getAttribute("alt") ?? "").trim();
  // Guru's editor copies the file name into `alt`.
  const described = !isBlank(alt) && alt !== name && !/^(unnamed|undefined|image|\S+\.\w{3,4})$/i.test(alt);
  const { url, guru } = context.style;
  if (!described && !url) return [];
  return [{ text: described ? alt : "Link", url, guru }];
}

export const image: Handler = (element, context) => {
  const source = element.getAttribute("src") ?? "";
  const location = locatePicture(source, context.card.embed);
  const label = printable(element.getAttribute("data-ghq-card-content-image-filename") ?? "");
  const caption = captionOf(element, label, context);
  if (!location)
    return [...broken("picture", source, context), ...caption.map(({ text }) => textPiece(` ${text} `, context))];
  const crop = cropOf(element);
  const picture: Attachment = { type: "attachment", ...location, picture: true, label, caption, ...(crop && { crop }) };
  if (isIcon(element)) return [textPiece(iconMark(picture, context), context)];
  if (context.lift) return place(picture, context);
  // A cropped picture has its size on its wrapper.
  const shownWidth = widthOf((crop && element.parentNode) || element, CARD_WIDTH) ?? null;
  return [Object.assign(picture, { anchors: takeAnchors(context), shownWidth })];
};

function player(url: string, tag: string): Figure {
  const { hostname, pathname, searchParams } = new URL(url);
  const youtube = /(^|\.)youtube(-nocookie)?\.com$/.test(hostname) || hostname === "youtu.be";
  const videoId = youtube && (searchParams.get("v") ?? /^(?:\/embed)?\/([\w-]{11})$/.exec(pathname)?.[1]);
  if (videoId && !searchParams.has("list")) {
    const watch = new URL("https://www.youtube.com/watch");
    watch.searchParams.set("v", videoId);
    const start = searchParams.get("start") ?? searchParams.get("t");
    if (start) watch.searchParams.set("t", start);
    return { type: "video", file: { url: watch.href }, caption: [] };
  }
  if (/\.(mp4|m4v|mov|avi|mkv|mpe?g|wmv)$/i.test(pathname) && tag !== "audio")
    return { type: "video", file: { url }, caption: [] };
  if (/\.(mp3|wav|og[ga]|m4a)$/i.test(pathname)) return { type: "audio", file: { url }, caption: [] };
  return { type: "embed", url, caption: [] };
}

/** Handles `iframe`, `video`, `audio`, `embed` and `object`. */
export const embed: Handler = (element, context) => {
  const source = [element, ...element.querySelectorAll("source")]
    .map((each) => each.getAttribute("src") || each.getAttribute("data"))
    .find(Boolean);
  const shown = (): Piece[] => {
    const location = locateFile(source ?? "", context.card.embed);
    if (location) return place({ type: "attachment", ...location, picture: false, label: "", caption: [] }, context);
    const url = acceptedUrl(source ?? "");
    if (!url?.startsWith("http")) return broken("video or embedded page", source ?? "", context);
    const guru = parseGuruLink(url);
    if (guru) return [textPiece(url, within(context, { style: { url, guru } }))];
    return place(player(url, tagOf(element)), context);
  };
  // An unclosed player holds the rest of the card, so what stands inside is kept.
  return [...shown(), ...children(element, context)];
};
