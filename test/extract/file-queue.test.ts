import { expect, test, vi } from "vitest";
import { FileQueue } from "../../src/extract/fetch-file.ts";

const newQueue = () => new FileQueue(new AbortController().signal);

test("files that are at hand are not brought, and are looked for one at a time", async () => {
  const [queue, bring, events] = [newQueue(), vi.fn(), []];
  const find = (name) => async () => {
    events.push(`open ${name}`);
    await new Promise(setImmediate);
    events.push(`close ${name}`);
    return name;
  };
  const files = await Promise.all(["a", "b", "a"].map((name) => queue.once(name, bring, find(name))));
  expect(files).toEqual(["a", "b", "a"]);
  expect(events).toEqual(["open a", "close a", "open b", "close b"]);
  expect(bring).not.toHaveBeenCalled();
});

test("a file that is not at hand, or cannot be read there, is brought", async () => {
  const [queue, bring] = [newQueue(), async () => "brought"];
  const files = await Promise.all([
    queue.once("unreadable", bring, () => Promise.reject(new Error("EACCES"))),
    queue.once("missing", bring, async () => undefined),
    queue.once("there", bring, async () => "found"),
    queue.once("new", bring),
  ]);
  expect(files).toEqual(["brought", "brought", "found", "brought"]);
});
