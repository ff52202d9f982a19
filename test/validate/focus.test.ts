// @module-tag sweep
import { expect, test, vi } from "vitest";
import { Session } from "../../src/operations/session.ts";
import { keepInStep } from "../../src/operations/watch/index.ts";
import { Guru, idOf } from "../support/guru.ts";
import { kinds, World } from "../support/world.ts";

const SECRET = "a-long-enough-secret";

/**
 * Watches a migration of 30 folders. Each step runs after one round, and the rounds are returned with their requests.
 * With `byWebhook` there is no interval, and an event about a card starts each later round.
 */
async function watched({ byWebhook = false, ...flags }, ...steps) {
  const guru = new Guru().collection("Docs");
  for (let index = 0; index < 30; index++) guru.folder(`F${index}`, "Docs").card(`C${index}`, `F${index}`);
  const world = new World(guru);
  await world.run("migrate", flags);
  const stopper = new AbortController();
  const session = new Session(world.options(), { ...world.allHooks(), signal: stopper.signal }, false);
  const rounds = [];
  const event = JSON.stringify({ eventType: "card-updated", properties: { cardId: idOf("C0") } });
  let webhook = "";
  await keepInStep(session, {
    ...(byWebhook ? { listen: { host: "127.0.0.1", port: 0, secret: SECRET } } : { intervalMs: 1 }),
    signal: stopper.signal,
    info(line) {
      webhook = `${/http:\S+/.exec(line)}?secret=${SECRET}`;
    },
    onRound({ result }) {
      const step = steps[rounds.push(result) - 1];
      if (!step) return stopper.abort();
      step(world);
      if (byWebhook) void fetch(webhook, { method: "POST", body: event });
    },
  }).finally(() => session.close());
  return rounds;
}

const nothing = () => {};
const nextDay = () => vi.setSystemTime(Date.now() + 25 * 3_600_000);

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
    nextDay,
    nothing,
    () => Object.assign(page, { trashed: false }),
  );
  expect(rounds.map(({ problems }) => kinds(problems))).toEqual([[], [], ["trashed"], ["trashed"], []]);
  expect(rounds[3].notionRequests).toBeLessThan(10);
});

test("with webhooks alone, one round a day lists every folder, and the next does not", async ({ onTestFinished }) => {
  onTestFinished(() => void vi.useRealTimers());
  const rounds = await watched({ byWebhook: true }, nothing, nextDay, nothing);
  expect(rounds.map(({ notionRequests }) => notionRequests > 30)).toEqual([true, false, true, false]);
});
