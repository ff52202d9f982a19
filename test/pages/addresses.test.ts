import { expect, test } from "vitest";
import { unsentWords } from "../../src/plan/sent-words.ts";
import { fileUrl, Guru, idOf, shortIdOf } from "../support/guru.ts";
import { migratedWorld } from "../support/migrated.ts";
import { comment } from "../support/rows.ts";
import { kinds, World } from "../support/world.ts";

const urlOf = (key, title = key) => `https://app.getguru.com/card/${shortIdOf(key)}/${title}`;
const [REFUNDS, GIFTS] = [urlOf("Refunds"), urlOf("Gifts")];
const guruWith = (content, fields = {}) =>
  new Guru()
    .collection("Docs")
    .card("Refunds", "Docs")
    .card("Gifts", "Docs")
    .card("返金", "Docs")
    .card("Card", "Docs", content, fields);
const shown = async (content) => (await migratedWorld(guruWith(content), { full: true })).notion.content("Card");

const AFTER = [
  "—never cash",
  ",never",
  ";never",
  ".never",
  ".Then",
  "(never)",
  "…never",
  "。ただし返金しない",
  "を見て",
  "/or",
  "!x",
];

test.each([
  ["HTML", (lines) => lines.map((line) => `<p>${line}</p>`).join("")],
  ["Markdown", (lines) => `# Title\n\n${lines.join("\n\n")}`],
])("in %s, the words right after a card's address stay, and so does a second address", async (_, write) => {
  const lines = await shown(write([...AFTER.map((words) => `See ${REFUNDS}${words}`), `${REFUNDS},${GIFTS}`]));
  expect(lines.filter((line) => line.startsWith("p "))).toEqual([
    ...AFTER.map((words) => `p See [@](page Refunds)${words}`),
    "p [@](page Refunds),[@](page Gifts)",
  ]);
});

test.each([`${REFUNDS}-never`, `${REFUNDS}--never`, `${urlOf("返金")}を見て`])(
  "%s is no mention, since its end may be a word of the sentence",
  async (address) => {
    expect(await shown(`<p>${address}</p>`)).toEqual([expect.stringContaining(`[${address}](page `)]);
  },
);

test("an address with its card's own title is a mention in any script, and so is one with an earlier title", async () => {
  expect(await shown(`<p>${urlOf("返金")}。${urlOf("Gifts", "Presents")}</p>`)).toEqual([
    "p [@](page 返金)。[@](page Gifts)",
  ]);
});

test("a link that an editor has drawn over the following words keeps them", async () => {
  const label = `${REFUNDS}—never`;
  expect(await shown(`<p><a href="${label}">${label}</a></p>`)).toEqual([`p [${label}](page Refunds)`]);
});

test("the words after a file's address stay", async () => {
  const world = await migratedWorld(guruWith(`<p>${fileUrl("a")},never</p>`).upload("a"));
  expect(world.notion.content("Card")).toEqual([expect.stringMatching(/,never$/), expect.stringMatching(/^file/)]);
});

test("two addresses in a comment are two links", async () => {
  const { notion } = await migratedWorld(guruWith("<p>x</p>", { comments: [comment(`${REFUNDS},${GIFTS}—no`)] }));
  const links = notion.store.comments[0].text.flatMap(({ text }) => text.link?.url ?? []);
  expect(links).toEqual(
    ["Refunds", "Gifts"].map((title) => `https://app.notion.com/p/${notion.page(title).id.replaceAll("-", "")}`),
  );
});

test("the check of the page as it is sent names the words that a mention would hide", () => {
  const lost = (text, isTitle = false) => {
    const block = (mention) => ({ type: "paragraph", text: [{ text: "See " }, { text, url: REFUNDS, mention }] });
    return unsentWords(block(false), [block(true)], () => isTitle);
  };
  expect([lost(REFUNDS), lost("Refunds", true), lost("our rules")]).toEqual([[], [], ["our", "rules"]]);
  expect(lost(`${REFUNDS}—never`)).toContain("never");
});

test("words that the page would lack, and the converter had, are a problem and stand in a note", async () => {
  // The note for a file that did not arrive has room for 10,000 characters of its label.
  const label = `${"word ".repeat(2100)}lastword`;
  const world = new World(guruWith(`<p><a href="${fileUrl("gone")}">${label}</a></p>`));
  const { problems } = await world.finish("migrate");
  expect(kinds(problems.filter(({ cardId }) => cardId === idOf("Card")))).toContain("text-lost");
  expect(world.notion.content("Card").at(-1)).toContain("lastword");
});
