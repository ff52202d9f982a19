// A merge must leave people's work with the meaning that they gave it.
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { storedFingerprint } from "../../src/pages/reconcile/trace.ts";
import { gallery, grid, idOf, picture } from "../support/guru.ts";
import { oneCard, withPictures } from "../support/migrated.ts";
import { kinds } from "../support/world.ts";

async function expectConflict(world, flags = {}) {
  const before = world.notion.dump();
  const { problems } = await world.finish("sync", { validate: false, ...flags });
  expect([kinds(problems), world.notion.dump()]).toEqual([["conflict"], before]);
  return problems[0];
}

const [EU, US, NO] = ["<h2>EU</h2>", "<h2>US</h2>", "Not allowed"];
const list = (...items) => `<ul>${items.map((item) => `<li>${item}</li>`).join("")}</ul>`;
const patch = (world, node, payload) => world.notion.asPerson("PATCH", `blocks/${node.id}`, { [node.type]: payload });
const cells = (...texts) => ({ cells: texts.map((content) => [{ text: { content } }]) });

describe("work that is done during a sync", () => {
  /** Has a person act once, when a request of this route comes. */
  function during(world, route, work) {
    const send = world.notion.fetch;
    let isDone = false;
    world.notion.fetch = async (url, init) => {
      const response = await send(url, init);
      if (!isDone && world.notion.calls.at(-1).route === route) {
        isDone = true;
        await work();
      }
      return response;
    };
  }

  test.each([
    ["an edit", (world) => world.notion.retype(world.block("30"), "mine"), ["They take 31 days"]],
    ["a comment", (world) => world.notion.comment(world.block("30"), "Why?"), []],
    ["a child", (world) => world.notion.addBlock(world.block("30"), "mine"), []],
    ["a title", (world) => world.notion.rename(world.notion.page("Card"), "Mine"), ["They take 30 days"]],
  ])("%s, while the page's files upload, is a conflict", async (_, work, lines) => {
    const world = await oneCard(["They take 30 days", "End"], withPictures);
    world.write(...lines, "End", picture("left")).edit("Card", { title: "Renamed" });
    during(world, "POST file_uploads", () => work(world));
    const { problems, calls } = await world.finish("sync", { validate: false });
    expect([kinds(problems), calls.filter(({ writes, route }) => writes && !route.includes("file_uploads"))]).toEqual([
      ["conflict"],
      [],
    ]);
  });

  test("is seen before its block is overwritten, if the writes before that take long", async () => {
    const world = await oneCard(["first text", "last text"]);
    world.write("first text, changed", "last text, changed");
    const now = Date.now;
    during(world, "PATCH blocks/:id", () => {
      const clock = vi.spyOn(Date, "now").mockImplementation(() => now() + 60_000);
      onTestFinished(() => clock.mockRestore());
      return world.notion.retype(world.block("last"), "mine");
    });
    expect(kinds((await world.finish("sync", { validate: false })).problems)).toEqual(["conflict"]);
    expect(world.shown()).toEqual(["first text, changed", "mine"]);
  });

  test("is seen before its block is overwritten, if a file has expired and is uploaded again", async () => {
    const world = await oneCard(["first text", "middle", "last text"], withPictures);
    world.write("first text, changed", picture("left"), "middle", "last text, changed");
    during(world, "PATCH blocks/:id", () => {
      world.sql("UPDATE uploads SET record = json_set(record, '$.madeAt', 1)");
      return world.notion.retype(world.block("last"), "mine");
    });
    expect(kinds((await world.finish("sync", { validate: false })).problems)).toEqual(["conflict"]);
    expect(world.shown().at(-1)).toBe("mine");
  });
});

describe("a small edit is no doing of Notion's", () => {
  const item = (text) => `<ul><li>${text}<ul><li>child</li></ul></li></ul>`;

  test.each([
    ["if a &lt; 5 pay", "if a > 5 pay"],
    ["use a &amp;&amp; b", "use a || b"],
    ["run it --force", "run it -force"],
    ["take 10² each", "take 102 each"],
  ])("%s, made into %s beside an edited child", async (before, edited) => {
    const world = await oneCard([item(before)]);
    await world.notion.retype(world.block(before.slice(0, 4)), edited);
    await world.notion.retype(world.block("child"), "child, edited");
    world.write(item(`${before} now`));
    await expectConflict(world);
  });

  test("the host of a link", async () => {
    const world = await oneCard([item('<a href="https://pay.example.com/">pay</a>')]);
    await patch(world, world.block("pay"), {
      rich_text: [{ text: { content: "pay", link: { url: "https://pay-example.com/" } } }],
    });
    await world.notion.retype(world.block("child"), "child, edited");
    world.write(item('<a href="https://pay.example.com/">pay</a> now'));
    await expectConflict(world);
  });

  test("indentation in code, also after a sync that left it alone", async () => {
    const code = (last) => `<pre>if a:\n    b()\n    ${last}</pre>`;
    const world = await oneCard([code("c()"), "one"]);
    await world.notion.retype(world.block("if a"), "if a:\n    b()\nc()");
    world.write(code("c()"), "one more");
    expect(kinds((await world.run("sync")).warnings)).toEqual(["edit-merged"]);
    world.write(code("d()"), "one more");
    await expectConflict(world);
  });

  test("a sign that an earlier version has noted as Notion's form", async () => {
    const world = await oneCard(["a &lt; b", "one"]);
    world.write("a &lt; b", "one more");
    await world.run("sync");
    await world.notion.retype(world.block("a < b"), "a > b");
    const stored = storedFingerprint({ type: "paragraph", text: [{ text: "a > b" }] });
    world.sql(
      `UPDATE page_facts SET value = json_set(value, '$[1].stored', '${stored}') WHERE key = 'blocks' AND item_id = '${idOf("Card")}'`,
    );
    world.write("a &lt; c", "one more");
    await expectConflict(world);
  });

  test("a sign in a title, after the tool has written to the page", async () => {
    const world = await oneCard(["one"], ({ guru }) => guru.edit("Card", { title: "Orders < 5" }));
    const page = world.notion.page("Orders < 5");
    await world.notion.rename(page, "Orders > 5");
    page.editedBy = page.createdBy;
    world.guru.edit("Card", { title: "Orders < 6" });
    await expectConflict(world);
  });
});

describe("work on one of two equal blocks", () => {
  const WORKS = {
    edit: (world) => world.notion.retype(world.block(NO), "Allowed"),
    comment: (world) => world.notion.comment(world.block(NO), "Why?"),
    child: (world) => world.notion.addBlock(world.block(NO), "Except in May"),
  };
  const CHANGES = {
    "removes its section": [US, NO],
    "removes its section and renames the other": ["<h2>United States</h2>", NO],
    "puts another section after the other": [US, NO, "<h2>UK</h2>", NO],
  };

  test.each(Object.keys(WORKS).flatMap((work) => Object.keys(CHANGES).map((change) => [work, change])))(
    "a person's %s is a conflict when Guru %s",
    async (work, change) => {
      const world = await oneCard([EU, NO, US, NO]);
      await WORKS[work](world);
      world.write(...CHANGES[change]);
      await expectConflict(world);
      await world.run("sync", { force: true, full: true });
    },
  );

  test.each([
    ["removes its section", [US, NO, "End"]],
    ["swaps the sections", [US, NO, EU, NO, "End"]],
  ])("a person's deletion does not pass to the other when Guru %s", async (_, blocks) => {
    const world = await oneCard([EU, NO, US, NO]);
    await world.notion.trash(world.block(NO));
    world.write(...blocks);
    await world.finish("sync", { validate: false });
    expect(world.shown().join()).toContain(`heading_2 US,${NO}`);
  });

  test.each([0, 1])("the deletion of number %i is a conflict when it is unclear which Guru keeps", async (index) => {
    const world = await oneCard([EU, NO, US, NO]);
    await world.notion.trash(world.notion.page("Card").children.filter(({ json }) => json.includes(NO))[index]);
    world.write("<h2>Elsewhere</h2>", NO, "End");
    await expectConflict(world);
  });

  test("an edit of the first of two in a row is no addition, which Guru's new block would pass", async () => {
    const world = await oneCard([NO, NO, "End"]);
    await WORKS.edit(world);
    world.write("End");
    expect(kinds((await world.finish("sync", { validate: false })).problems)).toEqual(["conflict"]);
    expect(world.shown()).toEqual(["Allowed", NO, "End"]);
  });

  test("an edit of the first of two in a row is not taken for an addition and a deletion", async () => {
    const world = await oneCard([EU, NO, NO, US, "Ask", "<h2>UK</h2>", NO]);
    await WORKS.edit(world);
    world.write(EU, `${NO} yet`, `${NO} yet`, US, "Ask", "<h2>UK</h2>", NO);
    await expectConflict(world);
  });

  test("never follows the other's heading when Guru swaps the sections", async () => {
    const world = await oneCard([EU, NO, US, NO]);
    await WORKS.edit(world);
    world.write(US, NO, EU, NO);
    await world.finish("sync");
    expect(world.shown().join()).toContain("heading_2 EU,Allowed");
  });

  test.each([
    ["removes the other section", [EU, NO]],
    ["adds a section", [EU, NO, US, NO, "<h2>UK</h2>", NO]],
    ["adds a line above it", [EU, "Since May", NO, US, NO]],
  ])("stands when Guru %s", async (_, lines) => {
    const world = await oneCard([EU, NO, US, NO]);
    await WORKS.edit(world);
    world.write(...lines);
    await world.run("sync");
    expect(world.shown()).toEqual(
      lines.with(lines.indexOf(NO), "Allowed").map((line) => line.replace(/<h2>(.*)<\/h2>/, "heading_2 $1")),
    );
  });
});

describe.each([
  ["child", (world) => world.notion.addBlock(world.block("Restart"), "Safe at any time")],
  ["comment", (world) => world.notion.comment(world.block("Restart"), "Safe at any time")],
  ["page", (world) => world.notion.addOddBlock(world.block("Restart"), "child_page", { title: [] })],
])("a person's %s on a block", (_, work) => {
  test.each(["keep", "force"])("is a conflict when Guru replaces its text, until --%s", async (flag) => {
    const world = await oneCard([list("Restart the app", "Last step")]);
    await work(world);
    world.write(list("Wipe the backups", "Last step"));
    await world.follow(await expectConflict(world), flag);
    expect(world.shown()[0]).toBe(flag === "keep" ? "- Restart the app" : "- Wipe the backups");
    await world.run("validate", { full: true });
  });

  test("stands when Guru rewords it", async () => {
    const world = await oneCard([list("Restart the app", "Last step")]);
    await work(world);
    world.write(list("Restart the mobile app twice", "Last step"));
    await world.run("sync");
  });
});

describe("a person's row", () => {
  async function withRow(...rows) {
    const world = await oneCard([grid(...rows)]);
    const children = [{ table_row: cells("mine", "ours") }];
    await world.notion.asPerson("PATCH", `blocks/${world.block("table").id}/children`, { children });
    return world;
  }

  test.each([
    ["swaps the columns", ["To", "From"], ["b", "a"]],
    ["swaps their headings", ["To", "From"], ["a", "b"]],
    ["swaps them under new headings", ["Receiver", "Sender"], ["b", "a"]],
    ["replaces one", ["From", "Price"], ["a", "5"]],
  ])("is a conflict when Guru %s", async (_, ...rows) => {
    const world = await withRow(["From", "To"], ["a", "b"]);
    world.write(grid(...rows));
    await expectConflict(world);
  });

  test("stands when Guru changes a cell or a heading", async () => {
    const world = await withRow(["From", "To"], ["a", "b"]);
    world.write(grid(["Sender", "To"], ["a", "c"]));
    await world.run("sync");
    expect(world.shown()).toEqual(["table", "  row Sender | To", "  row a | c", "  row mine | ours"]);
  });

  test("is a conflict too if it is an edited one that the swap leaves as it was", async () => {
    const world = await oneCard([grid(["From", "To"], ["yes", "yes"])]);
    await patch(world, world.block("yes"), cells("no", "yes"));
    world.write(grid(["To", "From"], ["yes", "yes"]));
    await expectConflict(world);
  });
});

describe("a person's note", () => {
  test("in a column is a conflict when Guru swaps the columns", async () => {
    const world = await oneCard([gallery()], withPictures);
    await world.notion.addBlock(world.block("Fern").parent, "Poisonous");
    world.write(grid([picture("right"), picture("left")], ["Palm", "Fern"]));
    await expectConflict(world);
  });

  test.each(["keep", "force"])("in a section that Guru removes is a conflict, until --%s", async (flag) => {
    const world = await oneCard([EU, "Thirty days", US, "One week"]);
    await world.notion.addBlock(world.notion.page("Card"), "Ask Ann");
    world.write(EU, "Thirty days");
    await world.follow(await expectConflict(world), flag);
    expect(world.shown().slice(2)).toEqual(flag === "keep" ? ["heading_2 US", "Ask Ann"] : []);
    await world.run("validate", { full: true });
  });

  test("stays in its section when Guru renames that, and adds one after it", async () => {
    const world = await oneCard([EU, "Thirty days"]);
    await world.notion.addBlock(world.notion.page("Card"), "Ask Ann");
    world.write("<h2>Europe</h2>", "Thirty days", US, "One week");
    await world.run("sync");
    expect(world.shown()).toEqual(["heading_2 Europe", "Thirty days", "Ask Ann", "heading_2 US", "One week"]);
  });
});
