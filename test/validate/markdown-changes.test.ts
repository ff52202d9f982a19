// @module-tag sweep
import fc from "fast-check";
import { expect, test } from "vitest";
import { toPayload } from "../../src/core/blocks/to-notion.ts";
import { wholeCollections } from "../../src/core/model/scope.ts";
import { connectStage } from "../../src/run.ts";
import { BOT_ID } from "../../src/sandbox/notion/store.ts";
import { MarkdownCheck } from "../../src/validate/markdown/index.ts";
import { blockTrees, CHANGES, changed } from "../support/changed-blocks.ts";
import { fileUrl, Guru, idOf } from "../support/guru.ts";
import { OWNER_ID } from "../support/notion.ts";
import { World } from "../support/world.ts";

const SEED = Number(process.env.SEED ?? 20_261_224);
const RUNS = Number(process.env.RUNS ?? 1);

/** These blocks make a page dear to list, so that its Markdown is asked for. */
const BALLAST = Array.from({ length: 4 }, () => ({
  type: "bulleted_list_item",
  text: [{ text: "item" }],
  children: [{ type: "divider" }],
}));

/** This is too rare to be left to chance. */
const TWO_CODES = [{ type: "paragraph", text: ["a", "b"].map((text) => ({ text, code: true })) }];

/** Gives `work` a function that puts blocks on a new page, and tells whether that is confirmed to hold the expected ones. */
async function withPages(editor, work) {
  const pictures = `<img src="${fileUrl("one")}"><img src="${fileUrl("two")}">`;
  const world = new World(new Guru().collection("Docs").card("Card", "Docs", pictures).upload("one").upload("two"));
  if (editor !== BOT_ID) world.notion.usePersonalToken(editor);
  await world.run("migrate");
  const { store } = world.notion;
  const uploads = new Map([...store.uploads.values()].map(({ hash, id }) => [hash, id]));
  const asNew = (block) => ({
    type: block.type,
    payload: {
      ...toPayload(block, (hash) => uploads.get(hash)),
      table_width: block.width,
      ...(block.codeCaption && { caption: [{ text: { content: block.codeCaption } }] }),
    },
    children: (block.children ?? []).map(asNew),
  });
  await world.run({
    reports: [],
    async work(run) {
      const context = await connectStage(run, wholeCollections([]));
      const confirms = (expected, actual) => {
        const page = store.add(undefined, "child_page", {});
        store.insert(page, [...actual, ...BALLAST].map(asNew));
        const check = new MarkdownCheck(context, { triesEveryPage: true });
        return check.confirms({ itemId: idOf("Card"), pageId: page.id }, [...expected, ...BALLAST], editor, new Map());
      };
      await work(confirms, { pageId: world.notion.page("Card").id, hashes: [...uploads.keys()] });
      return { scope: context.scope };
    },
  });
}

async function expectNoChangeToPass(editor, changes) {
  await withPages(editor, async (confirms, known) => {
    const telling = new Set();
    const property = fc.asyncProperty(blockTrees(known), fc.nat(2 ** 24), async (tree, n) => {
      const isConfirmed = await confirms(tree, tree);
      for (const change of changes) {
        const actual = changed(tree, change, n, known.hashes);
        if (!actual) continue;
        expect(await confirms(tree, actual), change).toBe(false);
        if (isConfirmed) telling.add(change);
      }
    });
    await fc.assert(property, { seed: SEED, numRuns: 200 * RUNS, examples: [[TWO_CODES, 0]] });
    // A change proves something only on a page that would have passed without it.
    expect(changes.filter((change) => !telling.has(change))).toEqual([]);
  });
}

test("no change to a page passes, even where the editor's name is the one that the tool writes under", () =>
  expectNoChangeToPass(OWNER_ID, Object.keys(CHANGES)));

test("where Notion says that the tool alone has edited a page, no change passes but two that take a person's hand", () => {
  const byHandAlone = ["a file's name", "a block's text moved into its first child"];
  return expectNoChangeToPass(
    BOT_ID,
    Object.keys(CHANGES).filter((change) => !byHandAlone.includes(change)),
  );
});

test("every page of ordinary text that is as it was written is confirmed", () =>
  withPages(BOT_ID, async (confirms, known) => {
    const property = fc.asyncProperty(blockTrees({ ...known, withSigns: false }), (tree) => confirms(tree, tree));
    await fc.assert(property, { seed: SEED, numRuns: 300 * RUNS });
  }));
