import colorString from "color-string";
import { type Color, HUES } from "../../core/blocks/model.ts";

type Hue = (typeof HUES)[number];

const GURU_PALETTE = new Map<string, Hue>([
  ["#9013fe", "purple"],
  ["#2f3ba2", "blue"],
  ["#f7412d", "red"],
  ["#66a030", "green"],
  ["#ff8a60", "orange"],
  ["#00bcd6", "blue"],
  ["#bab0bf", "gray"],
  ["#ffc200", "yellow"],
  ["#f93679", "pink"],
  ["#fde892", "yellow"],
]);

/** Each hue ends at this angle on the colour wheel. */
const WHEEL: [number, Hue][] = [
  [15, "red"],
  [42, "orange"],
  [70, "yellow"],
  [170, "green"],
  [255, "blue"],
  [305, "purple"],
  [345, "pink"],
  [361, "red"],
];

interface Shade {
  angle: number;
  /** The chroma goes from 0 for a grey to 1 for a pure colour. */
  chroma: number;
  lightness: number;
}

function shadeOf(css: string): Shade | undefined {
  // The value may be that of `background`, with a picture and a position beside the colour.
  const parts = css.replace(/url\([^)]*\)/g, "").match(/#\w+|[a-z]+\([^()]*\)|[a-z]+/g) ?? [];
  const color = parts.map((part) => colorString.get(part)).find(Boolean);
  const [a = 0, b = 0, c = 0, alpha = 1] = color?.value ?? [];
  if (!color || alpha === 0 || color.model === "hwb") return undefined;
  if (color.model === "hsl") return { angle: a, chroma: (b / 100) * (1 - Math.abs(c / 50 - 1)), lightness: c / 100 };
  const [most, least] = [Math.max(a, b, c), Math.min(a, b, c)];
  const angle = (Math.atan2(Math.sqrt(3) * (b - c), 2 * a - b - c) * 180) / Math.PI;
  return { angle: (angle + 360) % 360, chroma: (most - least) / 255, lightness: (most + least) / 510 };
}

function nearestHue({ angle, lightness }: Shade): Hue {
  const hue = WHEEL.find(([end]) => angle < end)?.[1] ?? "red";
  return hue === "orange" && lightness < 0.38 ? "brown" : hue;
}

/** Black, white and what is close to them become Notion's default, which also reads well in dark mode. */
export function textColor(css: string): Color | undefined {
  const known = GURU_PALETTE.get(css);
  const shade = known ? undefined : shadeOf(css);
  if (!shade) return known;
  // Many sites set their body text in a very dark blue.
  if (shade.lightness < 0.27 && shade.chroma < 0.3) return undefined;
  if (shade.chroma > 0.2) return nearestHue(shade);
  return shade.lightness > 0.35 && shade.lightness < 0.85 ? "gray" : undefined;
}

export function backgroundColor(css: string): Color | undefined {
  const known = GURU_PALETTE.get(css.slice(0, 7)) ?? HUES.find((hue) => hue === css);
  if (known) return `${known}_background`;
  const shade = shadeOf(css);
  if (!shade || shade.lightness > 0.98) return undefined;
  return `${shade.chroma > 0.05 ? nearestHue(shade) : "gray"}_background`;
}

export function isDark(css: string): boolean {
  return (shadeOf(css)?.lightness ?? 1) < 0.5;
}
