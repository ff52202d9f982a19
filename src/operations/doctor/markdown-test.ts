import type { StageContext } from "../../run.ts";
import { readAsMarkdown } from "../../validate/index.ts";

/** How many of the test's pages their Markdown confirmed, and why it did not confirm the others. */
export interface MarkdownTest {
  pages: number;
  confirmed: number;
  doubts: string[];
}

/** Holds each card's page against its Markdown, also those that validation would rather list. */
export async function tryMarkdown(context: StageContext): Promise<MarkdownTest> {
  const { pages, items } = context.state;
  const records = pages.itemIds().flatMap((id) => (items.require(id).kind === "card" && pages.live(id)) || []);
  const doubts: string[] = [];
  for (const { itemId, pageId } of records) {
    const answer = await readAsMarkdown(context, pageId, pages.body(itemId));
    if (typeof answer === "string") doubts.push(answer);
  }
  return { pages: records.length, confirmed: records.length - doubts.length, doubts: [...new Set(doubts)] };
}

export function describeMarkdownTest({ pages, confirmed, doubts }: MarkdownTest): string {
  const count = `Notion's Markdown confirmed ${confirmed} of ${pages} pages.`;
  return doubts.length === 0
    ? count
    : `${count} Pages like the others are read back block by block, which takes longer (${doubts.join("; ")}).`;
}
