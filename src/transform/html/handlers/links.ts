import type { HTMLElement } from "node-html-parser";
import { acceptedUrl } from "../../../core/blocks/links.ts";
import type { Attachment, GuruLink } from "../../../core/blocks/model.ts";
import { splitAtAddresses } from "../../../core/model/find-addresses.ts";
import { GURU_APP, guruUrl, leadsIntoGuru, parseGuruLink, refOf, unwrap } from "../../../core/model/guru-urls.ts";
import { isBlank, percentDecode, printable, quote } from "../../../core/text/text.ts";
import {
  type Context,
  children,
  gapPiece,
  type Handler,
  isText,
  type Piece,
  type TextPiece,
  textPiece,
  within,
} from "../context.ts";
import { locateFile } from "./media.ts";

type Label = (context: Context) => Piece[];

function textOf(pieces: Piece[]): string {
  return pieces
    .map((piece) => (isText(piece) ? piece.span.text : ""))
    .join("")
    .replace(/\s+/g, " ")
    .trim();
}

/** The id attribute holds a UUID, a short id or a whole address, and the `href` may disagree with it. */
export function guruLinkOf(href: string, cardId: string | undefined): GuruLink | undefined {
  const byHref = parseGuruLink(href);
  const id = cardId?.trim();
  if (!id || id === "undefined") return byHref;
  const byId = parseGuruLink(id) ?? { refs: [refOf("card", id)] };
  const anchor = byHref?.anchor ?? byId.anchor;
  return { refs: [...new Set([...byId.refs, ...(byHref?.refs ?? [])])], ...(anchor && { anchor }) };
}

export function guruAddress(href: string, target: GuruLink): string {
  const [kind, id = ""] = target.refs[0]?.split(/:(.*)/s) ?? [];
  const built = guruUrl(kind === "folder" || kind === "collection" ? kind : "card", id);
  return acceptedUrl(unwrap(href.trim())) ?? acceptedUrl(built) ?? GURU_APP;
}

function fileLink(location: Pick<Attachment, "address" | "origin">, label: Label, context: Context): Piece[] {
  const pieces = label(within(context, { inFileLink: true }));
  const file: Attachment = { type: "attachment", ...location, picture: false, label: textOf(pieces), caption: [] };
  if (isBlank(file.label) && pieces.some((piece) => piece.type === "attachment" && piece.address === file.address)) {
    return pieces;
  }
  if (context.lift) return [...pieces, textPiece(` ${context.lift(file)}`, context)];
  // Only a link of plain words can have its words replaced by the file's block.
  if (!pieces.every((piece) => isText(piece) && !piece.follows && !piece.span.url))
    return [...pieces, { ...file, label: "" }];
  const words = pieces.length > 0 ? pieces : [textPiece("", context)];
  return words.map((piece) => (isText(piece) ? { ...piece, follows: file } : piece));
}

function deadLink(href: string, label: Label, context: Context): Piece[] {
  const pieces = label(context);
  const address = printable(context.card.restore(href)).replace(/\s+/g, " ").trim();
  if (context.inFileLink) return pieces;
  if (/^(#|undefined|null)?$/.test(address)) {
    context.card.warn("broken-link", `The link ${quote(textOf(pieces))} has no address.`);
    return pieces;
  }
  context.card.warn("broken-link", `Notion cannot link to ${quote(address)}, so the address is shown as text.`);
  return textOf(pieces) === address ? pieces : [...pieces, textPiece(` (${address})`, context)];
}

function linkStyle(href: string, cardId: string | undefined, context: Context): Context["style"] | undefined {
  const guru = guruLinkOf(href, cardId);
  if (guru) return { ...context.style, url: guruAddress(href, guru), guru };
  const url = acceptedUrl(href);
  if (url) return { ...context.style, url, guru: undefined };
  const name = href.startsWith("#") ? percentDecode(href.slice(1)) : "";
  if (name) context.card.linksToSelf = true;
  const anchor = [name, name.toLowerCase()].find((each) => context.card.knownAnchors?.has(each));
  if (anchor) return { ...context.style, url: undefined, guru: { refs: [], anchor } };
  // A browser knows "#top" without any element of that name. Notion has no such link, and its label stays.
  return /^_?top$/i.test(name) ? context.style : undefined;
}

/** A space at the edge of a link is no part of its label, and has to stay when the label becomes a mention. */
function withoutLinkedEdges(pieces: Piece[]): Piece[] {
  const words = pieces.filter((piece) => !isText(piece) || piece.span.text.trim() !== "");
  const [only] = words;
  if (!only || !isText(only) || words.length > 1) return pieces;
  const unlinked = ({ span }: TextPiece, text: string): TextPiece[] =>
    text ? [{ type: "text", span: { ...span, text, url: undefined, guru: undefined } }] : [];
  return pieces.filter(isText).flatMap((piece) => {
    const { text } = piece.span;
    if (piece !== only) return unlinked(piece, text);
    const [start, end] = [text.length - text.trimStart().length, text.trimEnd().length];
    return [
      ...unlinked(piece, text.slice(0, start)),
      { ...piece, span: { ...piece.span, text: text.trim() } },
      ...unlinked(piece, text.slice(end)),
    ];
  });
}

/** The element's type misleads: some links are files and some files are cards. The address decides. */
function linkTo(written: string, cardId: string | undefined, label: Label, context: Context): Piece[] {
  const href = unwrap(written);
  const location = locateFile(href, context.card.embed);
  if (location) return fileLink(location, label, context);
  const style = linkStyle(href, cardId, context);
  if (!style) return deadLink(href, label, context);
  const inner = within(context, { style });
  const pieces = label(inner);
  if (pieces.every(isText) && isBlank(textOf(pieces)))
    return [...pieces, gapPiece(" ", context), textPiece(style.url ?? href, inner), gapPiece(" ", context)];
  return style.guru ? withoutLinkedEdges(pieces) : pieces;
}

export const link: Handler = (element: HTMLElement, context) => {
  const [href, cardId] = [element.getAttribute("href"), element.getAttribute("data-ghq-guru-card-id")];
  const label: Label = (inner) => children(element, inner);
  const isTarget = href === undefined && !cardId && !element.rawAttrs.includes("ghq-card-content");
  // Renderers put an empty link to each heading beside it.
  const isPermalink = href?.startsWith("#") && /^[\s¶#§]*$/.test(element.text) && !element.querySelector("img");
  return isTarget || isPermalink ? label(context) : linkTo(href ?? "", cardId, label, context);
};

/** A Guru address in plain text would die with the account just as a link would. */
export function linkGuruAddresses(text: string, context: Context): Piece[] {
  return splitAtAddresses(text).flatMap((part, index) => {
    const label: Label = (inner) => [textPiece(part, inner)];
    return index % 2 === 1 && leadsIntoGuru(part) ? linkTo(part, undefined, label, context) : label(context);
  });
}
