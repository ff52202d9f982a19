// Cards of sections that say much the same, merged with a person's edit of one character.
// @module-tag sweep
import fc from "fast-check";
import { expect, test } from "vitest";
import { oneCard } from "../support/migrated.ts";
import { kinds } from "../support/world.ts";

const REGIONS = ["EU", "US", "UK", "Japan"];
const rules = fc.array(fc.constantFrom("pay if a < 5", "pay if a < 6", "ask if a < 5"), { minLength: 1, maxLength: 2 });
const card = fc.uniqueArray(fc.record({ region: fc.constantFrom(...REGIONS), rules }), {
  minLength: 2,
  selector: ({ region }) => region,
});

const CHANGES = {
  remove: (sections, at) => sections.toSpliced(at, 1),
  swap: (sections, at) => [...sections.slice(at + 1), ...sections.slice(0, at + 1)],
  copy: (sections, at) => sections.toSpliced(at, 0, { ...sections[at], region: "Peru" }),
  repeat: (sections, at) => sections.with(at, { ...sections[at], rules: [...sections[at].rules, "pay if a < 5"] }),
  count: (sections, at) => sections.with(at, { ...sections[at], rules: sections[at].rules.map((rule) => `${rule}0`) }),
};

const linesOf = (sections) =>
  sections.flatMap(({ region, rules }) => [`<h2>${region}</h2>`, ...rules.map((rule) => rule.replace("<", "&lt;"))]);
const headingAbove = (block) =>
  block.parent.children
    .slice(0, block.parent.children.indexOf(block))
    .findLast(({ type, trashed }) => type === "heading_2" && !trashed);

test("the edit stands under its own heading with all of Guru's changes, or nothing is written", async () => {
  const outcomes = new Set();
  const merging = fc.asyncProperty(
    card,
    fc.nat(),
    fc.constantFrom(...Object.keys(CHANGES)),
    fc.nat(),
    async (sections, edited, change, at) => {
      const world = await oneCard(linesOf(sections));
      const { notion } = world;
      const all = notion.nodes(notion.page("Card")).filter(({ json }) => json.includes("<"));
      const block = all[edited % all.length];
      const [text, heading] = [
        notion.line(block).slice("p ".length).replace("<", ">"),
        notion.line(headingAbove(block)),
      ];
      await notion.retype(block, text);
      const now = CHANGES[change](sections, at % sections.length);
      world.write(...linesOf(now));
      const { problems, writes } = await world.finish("sync", { validate: false });
      outcomes.add(kinds(problems).join());
      expect([block.trashed, notion.line(block), notion.line(headingAbove(block))]).toEqual([
        false,
        `p ${text}`,
        heading,
      ]);
      if (problems.length > 0) expect(writes).toBe(0);
      else
        expect(world.shown().map((line) => line.replace(">", "<"))).toEqual(
          now.flatMap(({ region, rules }) => [`heading_2 ${region}`, ...rules]),
        );
    },
  );
  await fc.assert(merging, { seed: Number(process.env.SEED ?? 1), numRuns: 60 * Number(process.env.RUNS ?? 1) });
  expect([...outcomes].sort()).toEqual(["", "conflict"]);
});
