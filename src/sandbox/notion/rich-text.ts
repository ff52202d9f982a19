import { z } from "zod";
import { notionUrl } from "../../core/blocks/links.ts";
import { invalidContent } from "./refusal.ts";

const HUES = ["default", "gray", "brown", "orange", "yellow", "green", "blue", "purple", "pink", "red"];
export const hueShape = z.enum(HUES);
export const colorShape = z.enum(HUES.flatMap((hue) => [hue, `${hue}_background`]));
export const idShape = z.string().regex(/^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$/i);

/** Notion counts UTF-16 units, as `length` does. */
export function textOfAtMost(units: number): z.ZodType<string> {
  return z.string().check((context) => {
    if (context.value.length > units)
      context.issues.push({ code: "too_big", maximum: units, origin: "string", input: context.value });
    else if (!context.value.isWellFormed())
      context.issues.push({ code: "custom", message: "half a surrogate pair", input: context.value });
  });
}

const flag = z.boolean().optional();
export const equationShape = z.strictObject({ expression: textOfAtMost(1000) });

const itemShape = z.strictObject({
  type: z.enum(["text", "mention", "equation"]).optional(),
  text: z
    .strictObject({ content: textOfAtMost(2000), link: z.strictObject({ url: textOfAtMost(2000) }).nullish() })
    .optional(),
  mention: z.strictObject({ page: z.strictObject({ id: idShape }) }).optional(),
  equation: equationShape.optional(),
  annotations: z
    .strictObject({
      bold: flag,
      italic: flag,
      strikethrough: flag,
      underline: flag,
      code: flag,
      color: colorShape.optional(),
    })
    .optional(),
  plain_text: z.string().optional(),
  href: z.string().nullish(),
});

export const richTextShape = z
  .array(itemShape.refine(({ text, mention, equation }) => [text, mention, equation].filter(Boolean).length === 1))
  .max(100);
export type RichText = z.output<typeof richTextShape>;

export function checkLinks(items: RichText): void {
  for (const { text } of items) {
    const url = text?.link?.url;
    if (url !== undefined && !(URL.canParse(url) && /^(https?:\/\/[^/]|mailto:.|tel:.)\S*$/i.test(url)))
      throw invalidContent("Invalid URL for link.");
  }
}

/** A link to a page of the workspace may come back as a path. */
function storedUrl(url: string): string {
  const [, page, fragment = ""] = /^https:\/\/app\.notion\.com\/p\/([0-9a-f]{32})(#.*)?$/.exec(url) ?? [];
  return page ? `/p/${page}?pvs=25${fragment}` : new URL(url).href;
}

/** Returns text as Notion hands it back: with defaults filled in, and neighbours of equal formatting joined. */
export function readBackText(items: RichText, titleOf: (pageId: string) => string = () => "Untitled"): object[] {
  const joined: { content: string; href: string | null; annotations: object; inline?: object }[] = [];
  for (const { text, mention, equation, annotations: given } of items.filter((item) => item.text?.content !== "")) {
    const {
      bold = false,
      italic = false,
      strikethrough = false,
      underline = false,
      code = false,
      color = "default",
    } = given ?? {};
    const next = {
      content: text?.content ?? equation?.expression ?? titleOf(mention?.page.id ?? ""),
      href: text?.link ? storedUrl(text.link.url) : mention ? notionUrl(mention.page.id) : null,
      inline: mention
        ? { type: "mention", mention: { type: "page", ...mention } }
        : equation && { type: "equation", equation },
      annotations: { bold, italic, strikethrough, underline, code, color },
    };
    const last = joined.at(-1);
    if (
      last?.href === next.href &&
      !last.inline &&
      !next.inline &&
      JSON.stringify(last.annotations) === JSON.stringify(next.annotations)
    )
      last.content += next.content;
    else joined.push(next);
  }
  return joined.map(({ content, href, annotations, inline }) => ({
    ...(inline ?? { type: "text", text: { content, link: href ? { url: href } : null } }),
    annotations,
    plain_text: content,
    href,
  }));
}

export function contentOf(items: RichText): string {
  return items.map(({ text }) => text?.content ?? "").join("");
}
