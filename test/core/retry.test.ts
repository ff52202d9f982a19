import { expect, test, vi } from "vitest";
import { Interrupted, ItemFailure } from "../../src/core/errors.ts";
import { Backoff, isUnexplained } from "../../src/core/net/retry.ts";
import { gapsIn, toTheEnd, useFakeClock } from "../support/clock.ts";

/** Returns a backoff, and work that notes when it is tried and fails that many times. */
function failing(times, patienceSeconds = 120) {
  const [now, stopper, tried] = [useFakeClock(), new AbortController(), []];
  const backoff = new Backoff("The service", patienceSeconds, stopper.signal);
  const work = async ({ after }) => {
    if (tried.push(now()) <= times) throw new Error(`fault ${tried.length}`);
    return after?.message;
  };
  const retry = (policy = {}, each = work) => backoff.retry(each, { isPassing: isUnexplained, ...policy });
  return { backoff, stopper, tried, work, retry };
}

test("the wait doubles from a quarter of a second, and the next try is told the last fault", async () => {
  const { tried, retry } = failing(5);
  expect(await toTheEnd(retry(), 100)).toBe("fault 5");
  // Each wait is up to a quarter longer or shorter, so that many workers do not come back together.
  const shares = gapsIn(tried).map((gap, index) => gap / (250 * 2 ** index));
  expect(shares.map((share) => share > 0.74 && share < 1.26)).toEqual([true, true, true, true, true]);
});

test.each([new ItemFailure("file", "no"), new Interrupted()])("%s is not tried again", async (error) => {
  const work = vi.fn().mockRejectedValue(error);
  await expect(failing(0).retry({}, work)).rejects.toBe(error);
  expect(work).toHaveBeenCalledOnce();
});

test("work that has used up its tries is given up, and a few tries prove no outage", async () => {
  const { tried, retry } = failing(100, 0.001);
  const giveUp = ({ message }, failures) => new Error(`${failures} failures, the last was ${message}`);
  await expect(toTheEnd(retry({ tries: 6, giveUp }))).rejects.toThrow("6 failures, the last was fault 6");
  expect(tried).toHaveLength(6);
});

test("work that gets on between its faults keeps all its tries", async () => {
  const { work, retry } = failing(8);
  const gettingOn = (attempt) => {
    attempt.progressed();
    return work(attempt);
  };
  expect(await toTheEnd(retry({ tries: 2 }, gettingOn), 100)).toBe("fault 8");
});

test("an outage is declared with the first failure after the patience has run out", async () => {
  const { tried, retry } = failing(100);
  await expect(toTheEnd(retry(), 1000)).rejects.toMatchObject({ kind: "outage" });
  expect([tried.at(-2) < 120_000, tried.at(-1) >= 120_000]).toEqual([true, true]);
});

test("there is no outage while other requests work", async () => {
  const { backoff, retry } = failing(20);
  setInterval(() => backoff.succeeded(), 60_000);
  expect(await toTheEnd(retry(), 1000)).toBe("fault 20");
});

test("an abort ends the wait with its own reason", async () => {
  const { stopper, tried, retry } = failing(100);
  const reason = new Interrupted();
  setTimeout(() => stopper.abort(reason), 100);
  await expect(toTheEnd(retry())).rejects.toBe(reason);
  expect(tried).toHaveLength(1);
});
