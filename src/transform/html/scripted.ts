// A web page leaves some pictures and players for a script to put in. No script runs in a card, so this does its work.

import { posix } from "node:path";
import type { HTMLElement } from "node-html-parser";
import { acceptedUrl } from "../../core/blocks/links.ts";
import { escapeHtml } from "../../core/text/escape.ts";
import { isBlank } from "../../core/text/text.ts";
import { tagOf, writtenTagOf } from "./context.ts";
import { SET_ASIDE } from "./data-urls.ts";
import { locateFile, locatePicture } from "./handlers/media.ts";
import type { Unshown } from "./repair.ts";
import { isKnownTag } from "./tags.ts";

const LATER_SOURCE = /^data-([\w-]*src|original|lazy(-?load)?)$/i;
/** Beside a placeholder, an attribute with any of these in its name has the real address. */
const ANY_SOURCE = /^data-.*(src|url|original|lazy|image|img|echo)(?!.*set$)/i;
const PLACEHOLDER_NAME =
  /(blank|spacer|placeholder|loading|loader|lazy|pixel|transparent|1x1|\bgr[ae]y(?=\.gif))[\w-]*\.(gif|png|svg)\b/i;
/** A `data:` address of up to this length holds a dot or a blur, if the picture has another address too. */
const LONGEST_PLACEHOLDER = 2000;

/** Returns the largest picture of a list such as `a.png 1x, b.png 2x`. */
function largestIn(list: string): string | undefined {
  const entries = [...list.matchAll(/([^\s,]\S*?)(?:\s+([\d.]+)[wx]\s*(?:,|$)|,\s|,?\s*$)/g)];
  return entries.sort((a, b) => Number(b[2] ?? 1) - Number(a[2] ?? 1))[0]?.[1];
}

function isPlaceholder(source: string): boolean {
  if (/^(#|about:blank)?$/.test(source)) return true;
  if (!source.startsWith("data:")) return PLACEHOLDER_NAME.test(source);
  return source.length <= LONGEST_PLACEHOLDER && !source.startsWith(SET_ASIDE);
}

/** Returns the address of the picture that a `<noscript>` holds, if it holds nothing else. */
function onlyPictureIn(element: HTMLElement): string | undefined {
  if (writtenTagOf(element) !== "noscript" || !isBlank(element.text)) return undefined;
  const [only, ...more] = element.children;
  return more.length === 0 ? only?.getAttribute("src") : undefined;
}

/** Returns the address of what an element shows in the end, if that is not in its `src`. */
function laterSourceOf(element: HTMLElement, tag: string): string | undefined {
  const own = element.getAttribute("src")?.trim() ?? "";
  const isStandIn = isPlaceholder(own);
  // A picture that Guru or the card itself holds is better than the one that it was copied from.
  if (!isStandIn && (tag !== "img" || locateFile(own, () => "embedded"))) return undefined;
  const later = Object.entries(element.attributes).flatMap(([name, value]) =>
    LATER_SOURCE.test(name) || (isStandIn && ANY_SOURCE.test(name) && acceptedUrl(value)) ? value : [],
  );
  const parent = element.parentNode;
  const holders = [element, ...(parent && tagOf(parent) === "picture" ? parent.children : [])];
  const next = isStandIn && element.nextElementSibling;
  const fallback = next && onlyPictureIn(next);
  if (fallback) later.push(fallback);
  const lists = holders.flatMap((each) => ["data-srcset", "srcset"].flatMap((name) => each.getAttribute(name) ?? []));
  const others = [...later, ...(isStandIn ? lists.flatMap((list) => largestIn(list) ?? []) : [])].filter(
    (address) => !isBlank(address) && address !== own,
  );
  return others.find((address) => locatePicture(address, () => "embedded")) ?? (isStandIn ? others[0] : undefined);
}

/** These players are named by an id alone. Each pattern is held against the element's tag and attributes. */
const PLAYERS: [pattern: RegExp, address: string][] = [
  [/(?:\bwistia_async_|^wistia-player .*\bmedia-id=")(\w+)/s, "https://fast.wistia.net/embed/iframe/"],
  [/(?:^\S*youtube .*\b(?:data-)?video-?id|\bdata-youtube(?:-video)?-id)="([\w-]+)/s, "https://youtu.be/"],
  [/(?:^\S*vimeo .*\b(?:data-)?video-?id|\bdata-vimeo-id)="(\d+)/s, "https://player.vimeo.com/video/"],
];
const PLAYER_ADDRESS = /^data-((o?embed|video|media|iframe|vimeo|youtube)-)?(url|src)$/i;

/** Returns the address of the player that an empty element holds the place of. */
function playerAt(element: HTMLElement, tag: string): string | undefined {
  const isOwnTag = !isKnownTag(tag);
  if (
    !isOwnTag &&
    !(/^(div|span|figure)$/.test(tag) && /embed|video|player|widget|vimeo|youtube/i.test(element.rawAttrs))
  )
    return undefined;
  const byId = PLAYERS.map(([pattern, address]) => {
    const id = pattern.exec(`${tag} ${element.rawAttrs}`)?.[1];
    return id && address + id;
  }).find(Boolean);
  const address =
    byId ??
    Object.entries(element.attributes).find(
      ([name, value]) =>
        (PLAYER_ADDRESS.test(name) || (isOwnTag && /^(url|src|href)$/i.test(name))) && acceptedUrl(value),
    )?.[1];
  if (!address || element.querySelector("iframe, video, audio, embed, object, oembed")) return undefined;
  return byId || tag === "oembed" || (isBlank(element.text) && !element.querySelector("img")) ? address : undefined;
}

/** Gives a picture or player its real address, and makes an `iframe` of an element that waits for one. */
export function loadWhatScriptsWould(element: HTMLElement, tag: string): void {
  const isShown = /^(img|iframe|video|audio)$/.test(tag);
  const address = isShown ? laterSourceOf(element, tag) : playerAt(element, tag);
  if (!address) return;
  element.setAttribute("src", escapeHtml(address));
  // The size of a dot is that of the placeholder.
  if (element.getAttribute("width") === "1") element.removeAttribute("width").removeAttribute("height");
  if (!isShown) element.rawTagName = "iframe";
}

/** Tells whether an element only repeats the picture before it, for browsers without scripts. */
export function repeatsPicture(element: HTMLElement, before: HTMLElement): boolean {
  const source = onlyPictureIn(element);
  return !!source && source === before.getAttribute("src");
}

/** Returns the addresses of the scripts for which no player stands in the card. They may have shown anything. */
export function unansweredScripts(root: HTMLElement, unshown: readonly Unshown[]): string[] {
  const scripts = unshown.flatMap(({ tag, source }) => (tag === "script" && acceptedUrl(source ?? "")) || []);
  if (scripts.length === 0) return [];
  const players = root.querySelectorAll("iframe").map((each) => each.getAttribute("src") ?? "");
  const siteOf = (address: string): string | undefined => /(\w+)\.\w+(?:\/|$)/.exec(address)?.[1];
  // A script is either the site's library, or is named after the one video that it loads.
  const hasMade = (script: string, player: string): boolean =>
    siteOf(player) === siteOf(script) && (script.endsWith(".js") || player.includes(posix.parse(script).name));
  return scripts.filter((script) => !players.some((player) => hasMade(script, player)));
}
