import type { HTMLElement } from "node-html-parser";
import { acceptedUrl } from "../../../core/blocks/links.ts";
import type { Attachment, Span } from "../../../core/blocks/model.ts";
import { attachmentIdOf, isGuruAsset, parseGuruLink } from "../../../core/model/guru-urls.ts";
import { isBlank, percentDecode, printable, quote, shorten } from "../../../core/text/text.ts";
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
} from "../context.ts";
import { cssOf } from "../styles.ts";

type Location = Pick<Attachment, "address" | "origin">;

/** Returns where a file's bytes are, if they are ours to bring: in Guru, in the export, or in the address itself. */
export function locateFile(source: string, embed: Collected["embed"]): Location | undefined {
  const address = source.trim();
  const id = attachmentIdOf(address);
  if (id) return { address: `https://content.api.getguru.com/files/view/${id}`, origin: "guru" };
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

function isIcon(image: HTMLElement): boolean {
  const width = cssOf(image).get("width") ?? image.getAttribute("width") ?? "";
  return /^[\d.]+(px)?$/.test(width) && Number.parseFloat(width) <= 32;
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
  const source = element.getAttribute("src") || element.getAttribute("data-src") || "";
  const location = locatePicture(source, context.card.embed);
  const label = printable(element.getAttribute("data-ghq-card-content-image-filename") ?? "");
  const caption = captionOf(element, label, context);
  if (!location)
    return [...broken("picture", source, context), ...caption.map(({ text }) => textPiece(` ${text} `, context))];
  if ([element, element.parentNode].some((each) => each?.hasAttribute("data-ghq-card-content-image-crop"))) {
    context.card.warn("cropped-image", "A picture is cropped in Guru. Notion shows all of it, the hidden part too.");
  }
  const picture: Attachment = { type: "attachment", ...location, picture: true, label, caption };
  if (!isIcon(element)) return place(picture, context);
  context.card.warn("inline-icon", 'An icon cannot stand in a line of text. It is in the "Icons" toggle below.');
  if (context.lift) return [textPiece(context.lift(picture, true), context)];
  return [{ ...textPiece("[icon]", context), follows: picture }];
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
    if (guru) return [textPiece(url, { ...context, style: { url, guru } })];
    return place(player(url, tagOf(element)), context);
  };
  // An unclosed player holds the rest of the card, so what stands inside is kept.
  return [...shown(), ...children(element, context)];
};
