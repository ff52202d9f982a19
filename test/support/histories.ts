// Plays a random history: changes in Guru, people's work in Notion, the user's decisions, and commands that meet faults.
import fc from "fast-check";
import { expect } from "vitest";
import { followAdvice } from "./advice.ts";
import { importSheets, sheetOf } from "./decisions.ts";
import { MISHAPS } from "./faults.ts";
import { ANN, cardUrl, fileUrl, Guru, grid, link } from "./guru.ts";
import { titleOf } from "./notion.ts";
import { kinds, World } from "./world.ts";

const CARDS = ["A", "B", "C", "D"];
const FOLDERS = ["Docs", "X", "Y", "Other"];
const PARENTS = ["Pilot", "Wiki"];
const STEPS = ["changeGuru", "changeGuru", "workInNotion", "decide"];
const KILLS = ["a kill after saving", "a kill before saving"];
const COMMANDS = [{}, {}, { prune: true }, { prune: true, collection: ["Docs"] }, { card: ["A"] }];

class History {
  words = 0;
  bodies = new Map();
  /** Each tells whether one piece of people's work still stands. */
  works = [];
  /** The rows of the sheet, as the user keeps it. */
  decisions = {};

  constructor(seed, flags) {
    this.numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 5000 });
    this.flags = flags;
    this.guru = new Guru().collection("Docs").folder("X", "Docs").folder("Y", "X").collection("Other");
    for (const key of CARDS) {
      this.guru.card(key, this.pick(FOLDERS));
      this.write(
        key,
        Array.from({ length: 5 }, () => this.block()),
      );
    }
    this.world = this.newWorld();
    this.notion = this.world.notion;
  }

  /** Its Notion changes every text that it stores. */
  newWorld() {
    const world = new World(this.guru);
    world.config.patienceSeconds = 0.2;
    world.notion.alter.text = (text) => text.replaceAll("...", "…");
    return world;
  }

  below = (count) => this.numbers.pop() % count;
  pick = (list) => (list.length > 0 ? list[this.below(list.length)] : undefined);
  word = () => `w${++this.words}${this.pick(["", "", "..."])}`;

  block() {
    const picture = (key) => this.guru.upload(key) && `<p><img src="${fileUrl(key)}"></p>`;
    return this.pick([
      () => `<p>${this.word()} ${this.word()}</p>`,
      () => `<p>${this.word()} ${link(this.pick(CARDS), this.word())}</p>`,
      () => `<h2>${this.word()}</h2>`,
      () => "<hr>",
      () => `<p>${this.pick(["yes", "no"])} if a &lt; 5</p>`,
      () => `<h2>${this.word()}</h2><p>no if a &lt; 5</p>`,
      () => "<ul><li>a &lt; 5</li><ul><li>a &lt; 5</li></ul></ul>",
      () => `<ul><li>${this.word()}</li><ul><li>${this.word()}</li><li>${this.word()}</li></ul></ul>`,
      () => `<table><tr><td>${this.word()}</td></tr><tr><td>${this.word()}</td></tr></table>`,
      () => picture(this.word()),
      () => ((key) => `<p>${this.word()} ${link(key, cardUrl(key))}</p>`)(this.pick(CARDS)),
      () => grid([this.word(), this.word()], [picture(this.word()), picture(this.word())]),
      () =>
        grid([
          picture(this.word()),
          `<ul><li>${this.word()}</li><ul><ul><li>a</li><ul><li>b</li></ul></ul></ul></ul>`,
          "",
        ]),
      () => grid([this.word()], [`<h3>${this.word()}</h3>${grid([picture(this.word()), this.word()])}`]),
    ])();
  }

  write(key, blocks) {
    this.bodies.set(key, blocks);
    this.guru.edit(key, { content: blocks.join("") });
  }

  changeGuru() {
    const key = this.pick(CARDS);
    const blocks = this.bodies.get(key);
    const at = this.below(blocks.length + 1);
    const reword = this.pick([
      (block) => block.replace(/\bw\d+/, this.word()),
      (block) => block.replace(/(?<=\bw\d+| 5)\b/, this.pick(["0", "!"])),
    ]);
    this.pick([
      () => this.write(key, blocks.toSpliced(at, 0, this.block())),
      () => this.write(key, blocks.toSpliced(at, 1)),
      () => this.write(key, blocks.toSpliced(this.below(blocks.length + 1), 0, ...blocks.slice(at, at + 1))),
      () =>
        this.write(
          key,
          blocks.map((block, index) => (index === at ? reword(block) : block)),
        ),
      () =>
        this.write(
          key,
          blocks.toSpliced(at, 1).toSpliced(this.below(blocks.length + 1), 0, ...blocks.slice(at, at + 1)),
        ),
      () => this.guru.edit(key, { title: `${key} ${this.word()}` }),
      () => this.guru.edit(key, { private: !this.guru.get(key).private }),
      () => this.guru.move(key, this.pick(FOLDERS), 0),
    ])();
  }

  /** A sheet that is refused changes nothing. */
  async decide() {
    const [card, folder] = [this.pick(CARDS), this.pick(FOLDERS)];
    const place = this.pick(["Docs", "Other", "Docs / X", "Docs / New", "Other / New / Newer"]);
    const row = this.pick([
      { [card]: { action: "drop" } },
      { [card]: { into: this.pick(CARDS) } },
      { [card]: { title: `${card} ${this.word()}` } },
      { [card]: { place } },
      { [card]: { owner: "bo@example.com" } },
      { [folder]: { place } },
      { [folder]: { into: this.pick(FOLDERS) } },
      { [this.pick(["X", "Y"])]: { action: "drop" } },
      { [this.pick(Object.keys(this.decisions)) ?? card]: { action: "keep" } },
    ]);
    // Only what the whole sheet still says can be imported again when the state is lost.
    const [sheet, fresh] = [{ ...this.decisions, ...row }, this.newWorld()];
    if ((await importSheets(fresh, sheetOf(sheet))).error) return;
    const { error } = await importSheets(this.world, sheetOf(sheet));
    expect(error?.kind ?? "sheet").toBe("sheet");
    if (!error) this.decisions = sheet;
  }

  /** Gives up the decisions that changes in Guru have overtaken, and imports the others. */
  async importInto(world) {
    const { error } = await importSheets(world, sheetOf(this.decisions));
    if (!error) return;
    for (const { line } of error.wrongRows) this.decisions[Object.keys(this.decisions)[line - 2]] = { action: "keep" };
    await this.importInto(world);
  }

  /** The user rewords the wiki, or takes it to the other parent or layout. A kill may end the run that does so. */
  async changeMind() {
    const { world } = this;
    const flags = {};
    if (this.below(3) === 0) {
      world.config.cleanup = this.pick([[], [{ replace: "if a", with: "when b" }], [{ remove: "yes *" }]]);
    } else {
      // An adopted row in conflict may hold people's values, and so leaves its database only with --force.
      if (world.sql("SELECT 1 FROM pages WHERE status = 'adopted'").length === 0)
        this.flags = { layout: this.pick(["pages", "database"]) };
      world.env.NOTION_PARENT = this.notion.page(this.pick(PARENTS)).id;
      flags.move = true;
    }
    let left = this.below(12);
    const strike = () => world.notion.calls.at(-1).writes && left-- === 0;
    await MISHAPS[this.pick(KILLS)](world, strike, "sync", { ...this.flags, ...flags });
    [world.hooks, world.notion.fault] = [{}, () => undefined];
    await world.finish("sync", this.flags);
  }

  async begin(flags) {
    for (const title of PARENTS) await this.notion.addPage(this.notion.root, title);
    this.world.env.NOTION_PARENT = this.notion.page(PARENTS[0]).id;
    await this.world.run("migrate", { ...this.flags, ...flags });
  }

  async workInNotion() {
    const { notion } = this;
    const page = this.pick(
      notion.nodes().filter((node) => node.type === "child_page" && /^[A-D]\b/.test(titleOf(node))),
    );
    if (!page) return;
    const blocks = notion
      .nodes(page)
      .filter(({ type, json }) => !type.startsWith("child_") && !json.includes("Original in Guru"));
    const [text, block] = [`mine ${++this.words}`, this.pick(blocks.filter(({ json }) => json.includes("rich_text")))];
    const stands = (node) => () => !notion.store.isTrashed(node);
    const ofBlock = [
      () => notion.retype(block, text).then(() => () => stands(block)() && block.json.includes(text)),
      () => this.changeOneCharacter(block),
      () => notion.comment(block, text).then(() => stands(block)),
      () => notion.addBlock(block.parent, text, block).then(stands),
      () => notion.trash(block).then(() => () => true),
    ];
    const work = await this.pick([() => notion.addBlock(page, text).then(stands), ...(block ? ofBlock : [])])();
    // A person may undo their own earlier work.
    this.works = [...this.works.filter((each) => each()), work];
  }

  /** Returns the test of whether the edit stands. No card ever has the sign that it puts in. */
  async changeOneCharacter(block) {
    const [first, ...rest] = JSON.parse(block.json).rich_text;
    const content = (first?.text?.content ?? "").replace(/<|$/, ">");
    const rich_text = first?.text ? [{ ...first, text: { ...first.text, content } }, ...rest] : [{ text: { content } }];
    await this.notion.asPerson("PATCH", `blocks/${block.id}`, { [block.type]: { rich_text } });
    return () => !this.notion.store.isTrashed(block) && block.json.includes(">");
  }

  async sync() {
    const { world } = this;
    const flags = { ...this.flags, ...this.pick(COMMANDS) };
    if (this.below(8) === 0) {
      world.loseState();
      await this.importInto(world);
      await world.finish("migrate", { ...this.flags, adopt: true });
    } else if (this.below(2) === 0) {
      let left = this.below(6);
      const mishap = this.pick(KILLS);
      await MISHAPS[mishap](world, () => world.notion.calls.at(-1).writes && left-- === 0, "sync", flags);
    } else {
      world.notion.fault = () => (this.below(10) === 0 ? { outcome: 502, saved: this.below(2) === 0 } : undefined);
      const { problems } = await world.finish("sync", flags);
      expect(kinds(problems).filter((kind) => /internal|refused|error/.test(kind))).toEqual([]);
    }
    [world.hooks, world.notion.fault] = [{}, () => undefined];
    expect(
      this.works.map((stands) => stands()),
      "people's work stands",
    ).not.toContain(false);
  }

  /** Cards that are in no folder keep the order in which they came, so the pages are compared one by one. */
  pages({ notion }) {
    const pages = notion.nodes().filter((node) => node.type === "child_page" && /^[A-D]\b/.test(titleOf(node)));
    return pages.map((page) => [titleOf(page), titleOf(page.parent), ...notion.dump(page)]).sort();
  }

  /** Ends by keeping people's work or giving it up. Either has to leave nothing to write and nothing to report. */
  async finish() {
    const { world, flags } = this;
    await this.importInto(this.newWorld());
    await this.importInto(world);
    await world.finish("sync", { ...flags, prune: true });
    if (this.below(2) === 0) {
      await world.run("sync", { ...flags, prune: true, keep: this.guru.cards.map(({ id }) => id) });
      expect(
        this.works.map((stands) => stands()),
        "kept work stands",
      ).not.toContain(false);
    } else {
      await world.finish("validate", { full: true });
      await world.finish("sync", { ...flags, prune: true, force: true });
      await world.run("sync", { ...flags, prune: true, force: true });
      const fresh = this.newWorld();
      fresh.config.cleanup = world.config.cleanup;
      await this.importInto(fresh);
      await fresh.run("migrate", flags);
      expect(this.pages(world)).toEqual(this.pages(fresh));
    }
    const { calls } = await world.run("sync", { ...flags, prune: true });
    expect(calls.filter(({ writes, status }) => writes && status === 200)).toEqual([]);
    await world.run("validate", { full: true });
  }

  /** A migration that is in step is ready, and cutting its ties changes nothing of people's. */
  async cutOver() {
    const { world } = this;
    const standing = this.works.filter((stands) => stands());
    await world.run("cutover", { finish: true, yes: true });
    expect([world.notion.guruLinks(), standing.filter((stands) => !stands())]).toEqual([[], []]);
    for (let step = 0; step < 4; step++) await (step % 2 ? this.workInNotion() : this.changeGuru());
    expect((await world.run("sync", { prune: true, full: true })).writes).toBe(0);
  }
}

/** The same seed gives the same history, as far as requests that run side by side allow. */
export async function playHistory(seed) {
  const layout = seed % 2 ? "database" : "pages";
  const history = new History(seed, { layout });
  await history.begin();
  for (let round = 0; round < 5; round++) {
    for (let step = 0; step < 5; step++) await history[history.pick(STEPS)]();
    await (history.below(4) === 0 ? history.changeMind() : history.sync());
  }
  await history.finish();
  await history.cutOver();
}

/** People also move and trash pages here, and the user does nothing but what `next` says. */
export async function playAdvice(seed) {
  const history = new History(seed, { layout: seed % 2 ? "database" : "pages" });
  const { world, guru, notion, pick, below } = history;
  guru.card("Unwanted", "X", undefined, { tags: ["old"] });
  if (below(3) === 0) world.config.filter = { excludeTags: ["skipped"] };
  await history.begin({
    excludeTag: ["old"],
    ...(below(2) === 0 && { collection: ["Docs"] }),
  });
  const trashed = new Set();
  const anyPage = () =>
    pick(notion.nodes().filter((node) => node.type === "child_page" && /^[A-DXY]\b/.test(titleOf(node))));
  const steps = [
    ...Array(3).fill(() => history.changeGuru()),
    ...Array(2).fill(() => history.workInNotion()),
    ...Array(2).fill(() => history.decide()),
    () => history.changeMind(),
    () => guru.edit(pick(CARDS), { tags: ["skipped"] }),
    () =>
      guru.edit(pick(CARDS), {
        comments: [{ id: history.word(), content: "Why?", date: "2026-03-01T00:00:00Z", owner: ANN }],
      }),
    async (page = anyPage()) => page && trashed.add(page) && notion.trash(page),
    async (page = anyPage()) => page && page.parent !== notion.root && notion.move(page, notion.root),
  ];
  const expectWorkToStand = () => {
    expect(
      history.works.map((stands) => stands()),
      "people's work stands",
    ).not.toContain(false);
    expect(
      [...trashed].filter((page) => !notion.store.isTrashed(page)),
      "what people deleted stays so",
    ).toEqual([]);
    expect(notion.pages("Unwanted"), "what was left out stays out").toEqual([]);
  };
  for (let round = 0; round < 3; round++) {
    for (let step = 0; step < 4; step++) await pick(steps)();
    history.works = history.works.filter((stands) => stands());
    if (below(2) === 0) {
      let left = below(4);
      await MISHAPS["a kill after saving"](world, () => notion.calls.at(-1).writes && left-- === 0, "sync", {});
      [world.hooks, notion.fault] = [{}, () => undefined];
    }
    const { obstacles } = await followAdvice(world, { most: 12, afterEach: expectWorkToStand });
    expect(obstacles, JSON.stringify(obstacles)).toEqual([]);
  }
}
