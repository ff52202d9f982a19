import { expect, test, vi } from "vitest";
import { Session } from "../../src/operations/session.ts";
import { keepInStep } from "../../src/operations/watch/index.ts";
import { Guru, idOf } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

/** Watches a migration of 30 folders. Each step runs after one round, and the rounds are returned with their requests. */
async function watched(flags, ...steps) {
  const guru = new Guru().collection("Docs");
  for (let index = 0; index < 30; index++) guru.folder(`F${index}`, "Docs").card(`C${index}`, `F${index}`);
  const world = new World(guru);
  await world.run("migrate", flags);
  const stopper = new AbortController();
  const session = new Session(world.options(), { ...world.allHooks(), signal: stopper.signal }, false);
  const rounds = [];
  await keepInStep(session, {
    intervalMs: 1,
    signal: stopper.signal,
    info: () => {},
    onRound({ result }) {
      const step = steps[rounds.push(result) - 1];
      if (step) step(world);
      else stopper.abort();
    },
  }).finally(() => session.close());
  return rounds;
}

const nothing = () => {};

test.each(["pages", "database"])(
  "a later round with no change takes a few requests, in the layout %s",
  async (layout) => {
    const [first, later] = await watched({ layout }, nothing);
    expect([first.notionRequests > 30, later.notionRequests <= 5, later.validation]).toEqual([
      true,
      true,
      first.validation,
    ]);
  },
);

test("a later round checks the folders that it wrote to, and no others", async () => {
  const [, edited, moved] = await watched(
    {},
    ({ guru }) => guru.edit("C1", { content: "<p>new</p>" }),
    ({ guru }) => guru.move("C2", "F3"),
  );
  expect([edited.validation.read, edited.problems, moved.problems]).toEqual([[idOf("C1")], [], []]);
  expect(moved.validation.counts.filter(({ guru, notion }) => guru !== notion)).toEqual([]);
  expect(Math.max(edited.notionRequests, moved.notionRequests)).toBeLessThan(20);
});

test("a page that somebody trashes is found within a day, and reported until it is back", async ({
  onTestFinished,
}) => {
  onTestFinished(() => void vi.useRealTimers());
  let page: { trashed: boolean };
  const rounds = await watched(
    {},
    ({ notion }) => {
      page = Object.assign(notion.page("C7"), { trashed: true });
    },
    () => vi.setSystemTime(Date.now() + 25 * 3_600_000),
    nothing,
    () => Object.assign(page, { trashed: false }),
  );
  expect(rounds.map(({ problems }) => kinds(problems))).toEqual([[], [], ["trashed"], ["trashed"], []]);
  expect(rounds[3].notionRequests).toBeLessThan(10);
});
