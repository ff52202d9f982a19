// An icon font draws into an empty element, as in `<i class="fa fa-check"></i>`, or over the icon's name.

import type { HTMLElement } from "node-html-parser";
import { emojiOf } from "../../core/text/emoji.ts";
import { isBlank } from "../../core/text/text.ts";

const ICON_CLASS =
  /^(?:fa|la|bi|pi|ph|ri|ti|bxs?|mdi|ion(?:-md|-ios)?|lucide|(?:[a-z]+-)?[a-z]*icon(?:s|font)?)[-_]+(.+)$/;
/** These class names set the size or manner of an icon, and do not say which it is. */
const MANNER =
  /^(solid|regular|light|thin|bold|fill|brands|duotone|sharp|outlined?|round(ed)?|fw|li|spin|stack.*|inverse|border|pull-.*|rotate-.*|flip-.*|2?x[sl]|sm|md|lg|\d+(x|px)?|small|medium|large|left|right|wrap(per)?|container|only|icon)$/;
/** These words give an icon a frame or a weight, and leave its meaning as it is. */
const VARIANT = /^(o|alt|lg|fill|filled|line|outline|solid|bold|thick|simple|circle|square|triangle|box|sign|mark|\d)$/;

const SIGNS = new Map(
  Object.entries({
    "✓": "check checkmark tick ok done yes approve success",
    "✗": "times x xmark close cross cancel clear remove no",
    "−": "minus dash",
    "+": "plus add",
    "⚠️": "warning exclamation alert",
    ℹ️: "info information",
    "❓": "question help",
    "🚫": "ban block",
    "★": "star",
    "☆": "star-o star-outline star-border star-empty",
    "●": "circle",
    "○": "circle-o circle-thin",
    "☐": "square-o check-box-outline-blank",
    "⚙️": "cog gear settings",
    "→": "arrow-right arrow-forward",
    "←": "arrow-left arrow-back",
    "↑": "arrow-up arrow-upward caret-up",
    "↓": "arrow-down arrow-downward caret-down",
    "👍": "thumbs-up thumb-up",
    "👎": "thumbs-down thumb-down",
    "🔒": "lock",
    "🔓": "unlock lock-open",
  }).flatMap(([sign, names]) => names.split(" ").map((name) => [name, sign])),
);

function nameOf(element: HTMLElement): string | undefined {
  const classes = element.classList.value.map((name) => name.toLowerCase());
  if (classes.some((name) => /^material-(icons|symbols)/.test(name)))
    return /^\s*(\w+)\s*$/.exec(element.text)?.[1]?.replaceAll("_", "-");
  if (!isBlank(element.text)) return undefined;
  return classes.map((name) => ICON_CLASS.exec(name)?.[1]).find((name) => name && !MANNER.test(name));
}

export interface Icon {
  /** What its author calls it, or else what its font does. */
  name: string;
  /** A character with the same meaning, if there is one. */
  sign?: string;
  /** The emoji of the same name, which may mean something else. */
  emoji?: string;
}

export function iconDrawnBy(element: HTMLElement, tag: string): Icon | undefined {
  if (!/^(i|span|em)$/.test(tag) || element.classList.length === 0 || element.children.length > 0) return undefined;
  const name = nameOf(element);
  if (!name) return undefined;
  const core = name.split("-").filter((word) => !VARIANT.test(word));
  return {
    name: element.getAttribute("aria-label") || element.getAttribute("title") || name.replaceAll("-", " "),
    sign: SIGNS.get(name) ?? SIGNS.get(core.join("-") || (name.split("-")[0] ?? "")),
    emoji: emojiOf(`:${core.join("_")}:`),
  };
}
