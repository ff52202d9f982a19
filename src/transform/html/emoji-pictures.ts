import type { HTMLElement } from "node-html-parser";
import { emojiOf } from "../../core/text/emoji.ts";
import { widthOf } from "./css.ts";

/** Sets of emoji come as pictures of up to this many pixels. */
const LARGEST_EMOJI = 72;

/** Wikis and trackers wrote these in brackets before there were emoji. */
const EMOTICONS = new Map([
  ["(tick)", "✅"],
  ["(/)", "✅"],
  ["(error)", "❌"],
  ["(x)", "❌"],
  ["(warning)", "⚠️"],
  ["(!)", "⚠️"],
  ["(info)", "ℹ️"],
  ["(question)", "❓"],
  ["(plus)", "➕"],
  ["(minus)", "➖"],
  ["(star)", "⭐"],
  ["(smile)", "🙂"],
  ["(sad)", "🙁"],
  ["(wink)", "😉"],
  ["(thumbs up)", "👍"],
  ["(thumbs down)", "👎"],
  ["(lightbulb)", "💡"],
]);

/** Reads a name such as `1f1e9-1f1ea.png`, which spells out the characters of an emoji. */
function emojiInName(name: string): string | undefined {
  const [, codes] =
    /(?:^|[/_]u?)([0-9a-f]{4,5}(?:[-_][0-9a-f]{4,5})*)(?:@\dx)?(?:\.\w+)?(?:$|\?)/i.exec(name.slice(-200)) ?? [];
  const points = codes?.split(/[-_]/).map((code) => Number.parseInt(code, 16)) ?? [];
  return points.every((point) => point <= 0x10ffff) ? emojiOf(String.fromCodePoint(...points)) : undefined;
}

const EMOJI_MARK = /emoji|emoticon|smiley/i;

export function isMarkedAsEmoji(image: HTMLElement): boolean {
  return (
    EMOJI_MARK.test(image.rawAttrs) &&
    EMOJI_MARK.test(image.rawAttrs.replace(/(alt|title|[\w-]+filename|src(?=="data:))="[^"]*"/gi, ""))
  );
}

/** Returns the emoji that a picture stands for. A photo may have one as its description, so that alone is not enough. */
export function emojiShownBy(image: HTMLElement): string | undefined {
  const [source, width, isMarked] = [image.getAttribute("src") ?? "", widthOf(image), isMarkedAsEmoji(image)];
  if (width !== undefined && width > LARGEST_EMOJI) return undefined;
  const names = Object.entries(image.attributes).flatMap(([key, value]) =>
    /emoji|^(alt|title|aria-label)$/i.test(key) ? [value] : [],
  );
  const [named, spelt] = [names.map((name) => emojiOf(name) ?? EMOTICONS.get(name)).find(Boolean), emojiInName(source)];
  if (isMarked) return named ?? spelt ?? names.map(emojiInName).find(Boolean);
  const isSmall =
    width !== undefined || spelt !== undefined || /^https?:\/\/(?![^/]*getguru\.com).*\.(png|svg|gif)$/i.test(source);
  return isSmall ? named : undefined;
}
