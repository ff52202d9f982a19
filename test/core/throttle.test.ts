import { describe, expect, test, vi } from "vitest";
import { Throttle } from "../../src/core/net/throttle.ts";
import { gapsIn, useFakeClock } from "../support/clock.ts";

/** Returns a throttle, and a way to queue requests that note when they start and then take `takesMs`. */
function pacing(rate, concurrency = 100) {
  const now = useFakeClock();
  const stopper = new AbortController();
  const throttle = new Throttle(rate, concurrency, stopper.signal);
  const starts = [];
  const send = (count, { takesMs = 0, priority = undefined } = {}) =>
    Promise.all(
      Array.from({ length: count }, () =>
        throttle.run(async () => {
          const place = starts.push(now());
          if (takesMs) await new Promise((resolve) => setTimeout(resolve, takesMs));
          return place;
        }, priority),
      ),
    );
  return { throttle, stopper, starts, send };
}

describe("the rate", () => {
  test.each([3, 10])("of %i a second is used to the full, and no second holds one request more", async (rate) => {
    const { starts, send } = pacing(rate);
    send(60, { takesMs: 600 });
    await vi.runAllTimersAsync();
    expect(starts).toHaveLength(60);
    expect(Math.min(...gapsIn(starts, rate))).toBeGreaterThan(1000);
    expect(starts[59] - starts[0]).toBeLessThan((59 / rate) * 1020);
  });

  test("is not made up for after a lull", async () => {
    const { starts, send } = pacing(10);
    send(1);
    await vi.advanceTimersByTimeAsync(10_000);
    send(5);
    await vi.runAllTimersAsync();
    expect(starts[1]).toBeLessThan(10_010);
    expect(Math.min(...gapsIn(starts))).toBeGreaterThan(95);
  });

  test("may be infinite, and then nothing waits", async () => {
    const { starts, send } = pacing(Number.POSITIVE_INFINITY);
    await send(3);
    expect(starts).toEqual([0, 0, 0]);
  });
});

test("no more requests are in flight than is allowed, and one that fails gives up its place", async () => {
  const { throttle, starts, send } = pacing(10, 2);
  const failures = Promise.allSettled([1, 2].map(() => throttle.run(() => Promise.reject(new Error("no")))));
  send(4, { takesMs: 5000 });
  await vi.runAllTimersAsync();
  expect((await failures).map(({ reason }) => reason.message)).toEqual(["no", "no"]);
  expect(starts.map((time) => Math.floor(time / 1000))).toEqual([0, 0, 5, 5]);
});

test("an urgent request passes those that wait", async () => {
  const { send } = pacing(10);
  send(10);
  await vi.advanceTimersByTimeAsync(50);
  const urgent = send(1, { priority: 1 });
  await vi.runAllTimersAsync();
  expect((await urgent)[0]).toBeLessThanOrEqual(3);
});

describe("a pause", () => {
  test.each([10, Number.POSITIVE_INFINITY])("holds back every request at a rate of %d", async (rate) => {
    const { throttle, starts, send } = pacing(rate);
    throttle.pause(2000);
    send(3);
    await vi.advanceTimersByTimeAsync(1000);
    throttle.pause(2000);
    await vi.runAllTimersAsync();
    expect(starts.map((time) => Math.floor(time / 1000))).toEqual([3, 3, 3]);
  });

  test("holds back the request that was next, and ends with no burst, at 70% of the pace", async () => {
    const { throttle, starts, send } = pacing(10);
    send(8);
    await vi.advanceTimersByTimeAsync(250);
    // Three requests that were in flight together are refused. They count as one reason to slow down.
    for (let refused = 0; refused < 3; refused++) throttle.pause(2000);
    await vi.runAllTimersAsync();
    expect(starts).toHaveLength(8);
    expect(starts[3]).toBeGreaterThanOrEqual(2250);
    expect(gapsIn(starts.slice(3)).map((gap) => Math.round(gap / 20) * 20)).toEqual([140, 140, 140, 140]);
  });

  test("is forgotten after about 70 successes", async () => {
    const { throttle, starts, send } = pacing(10);
    throttle.pause(0);
    for (let successes = 0; successes < 70; successes++) throttle.recover();
    send(11);
    await vi.runAllTimersAsync();
    expect(starts[10] - starts[0]).toBeGreaterThan(1000);
    expect(starts[10] - starts[0]).toBeLessThan(1020);
  });
});

test("the budget is idle only when nothing waits and a request is about due", async () => {
  const { throttle, send } = pacing(10);
  const idleAfter = (ms) => vi.advanceTimersByTimeAsync(ms).then(() => throttle.isIdle);
  send(2);
  expect([await idleAfter(90), await idleAfter(30), await idleAfter(70)]).toEqual([false, false, true]);
  throttle.pause(1000);
  expect([await idleAfter(900), await idleAfter(200)]).toEqual([false, true]);
});

test.each([0, 60_000])(
  "an abort sends nothing more and ends each wait at once, in a pause of %i ms too",
  async (ms) => {
    const { throttle, stopper, starts } = pacing(1);
    const reason = new Error("interrupted");
    const ends = [];
    for (let count = 0; count < 4; count++) throttle.run(async () => starts.push(0)).catch((error) => ends.push(error));
    await vi.advanceTimersByTimeAsync(100);
    if (ms) await vi.advanceTimersByTimeAsync(1000, throttle.pause(ms));
    stopper.abort(reason);
    await vi.advanceTimersByTimeAsync(50);
    expect([starts.length, ends]).toEqual([1, [reason, reason, reason]]);
    await expect(throttle.run(async () => starts.push(0))).rejects.toBe(reason);
  },
);

test.each([0, 1, 2, 3, 4, 5])("no request is left waiting by an abort %i ms after it was queued", async (ms) => {
  const { throttle, stopper } = pacing(1);
  const ends = [];
  const note = (end) => ends.push(end);
  for (let count = 0; count < 3; count++) throttle.run(async () => "sent").then(note, note);
  await vi.advanceTimersByTimeAsync(ms);
  stopper.abort("aborted");
  await vi.advanceTimersByTimeAsync(50);
  expect(ends.toSorted()).toEqual(["aborted", "aborted", expect.stringMatching(/aborted|sent/)]);
});
