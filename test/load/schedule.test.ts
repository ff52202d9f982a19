import { expect, test } from "vitest";
import { SILENT } from "../../src/core/progress.ts";
import { cycleBreakers } from "../../src/load/jobs.ts";
import { Schedule } from "../../src/load/schedule.ts";
import { cardUrl, fileUrl, Guru } from "../support/guru.ts";
import { World } from "../support/world.ts";

const job = (id, targets = [], more = {}) => ({
  id,
  targets,
  create: true,
  container: false,
  files: 0,
  cost: 1,
  index: 0,
  ...more,
});

/** Takes every task that is ready, and lets none finish. */
function ready(schedule) {
  const tasks = [];
  for (let task = schedule.take(); task; task = schedule.take()) tasks.push(`${task.step} ${task.job.id}`);
  return tasks;
}

test("the most linked card breaks the cycles that it is on, and a card outside them none", () => {
  expect([
    ...cycleBreakers([
      job("a", ["hub"]),
      job("b", ["hub"]),
      job("hub", ["a", "b"]),
      job("outside", ["a"]),
      job("self", ["self"]),
    ]),
  ]).toEqual(["hub", "self"]);
});

test("a chain of links waits for its end, unless the budget lies idle", () => {
  const schedule = new Schedule([job("a", ["b"]), job("b", ["c"]), job("c")], new Set());
  expect(ready(schedule)).toEqual(["create c"]);
  schedule.hurry();
  schedule.hurry();
  expect(ready(schedule)).toEqual(["create b"]);
});

test("files are sent ahead for 40 pages at a time, and that window moves on as pages begin", () => {
  const schedule = new Schedule(
    Array.from({ length: 100 }, (_, index) => job(`${index}`, [], { files: 1 })),
    new Set(),
  );
  const sendAhead = () => Array.from({ length: 100 }, () => schedule.takeUpload()?.job.id).filter(Boolean);
  const begin = (count) => Array.from({ length: count }, () => schedule.take().job.id);
  const first = sendAhead();
  expect([first.length, begin(30)]).toEqual([40, first.slice(0, 30)]);
  const second = sendAhead();
  expect(begin(50).slice(10, 40)).toEqual(second);
  expect(sendAhead()).toEqual(begin(20));
});

test("a card whose files are still in Guru holds up no other", () => {
  const schedule = new Schedule([job("heavy", [], { files: 9, cost: 19 }), job("light")], new Set(["heavy"]));
  expect(ready(schedule)).toEqual(["create light"]);
  schedule.filesArrived("heavy");
  expect(ready(schedule)).toEqual(["create heavy"]);
});

test("a card's blocks are listed once in a run, though a link to its section needs them too", async () => {
  const guru = new Guru()
    .collection("Docs")
    .card("Target", "Docs", '<ul><li>a</li><ul><li id="s">b</li></ul></ul>')
    .card("Source", "Docs", `<a href="${cardUrl("Target")}#s">x</a>`);
  const world = new World(guru);
  const listed = [];
  world.hooks = {
    notionFetch: (url, init) => {
      if (init.method === "GET" && url.includes("/children")) listed.push(url.split("/").at(-2));
      return world.notion.fetch(url, init);
    },
  };
  const { validation } = await world.run("migrate");
  const target = [world.notion.page("Target").id, world.notion.block("Target", "- a").id];
  expect([validation.read.length, listed.filter((id) => target.includes(id))]).toEqual([2, target]);
  listed.length = 0;
  await world.run("validate", { full: true });
  expect(listed).toEqual([...new Set(listed)]);
});

test.each([
  ["a paid plan is told once about a higher rate and S3", 2 ** 30, [/--rate 10/, /S3/]],
  ["a Free plan is told about S3 alone", 5 * 2 ** 20, [/S3/]],
])("a long job at the default rate on %s", { tags: "sweep" }, async (_, uploadLimit, advice) => {
  const pictures = Array.from({ length: 1000 }, (_, index) => `<img src="${fileUrl(`${index}`)}">`).join("");
  const world = new World(new Guru().collection("Docs").card("A", "Docs", pictures), { uploadLimit });
  const lines = [];
  for (let run = 0; run < 2; run++) {
    const stopper = new AbortController();
    const step = (label) => {
      if (label.startsWith("Writing")) stopper.abort();
      return SILENT.step();
    };
    world.hooks = { signal: stopper.signal, progress: { ...SILENT, step, info: (line) => lines.push(line) } };
    await world.attempt("migrate", { rate: 3 });
  }
  expect(lines).toEqual(advice.map((pattern) => expect.stringMatching(pattern)));
});
