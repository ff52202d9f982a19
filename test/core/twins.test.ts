import fc from "fast-check";
import { expect, test } from "vitest";
import { Twins } from "../../src/core/text/twins.ts";

const text = (name, length) => Array.from({ length }, (_, index) => `${name}${index}`);

test("a text with one word changed is found among others, and one with half of them changed is not", () => {
  fc.assert(
    fc.property(fc.integer({ min: 30, max: 400 }), fc.nat(), (length, seed) => {
      const [twins, words] = [new Twins(), text(`w${seed}-`, length)];
      for (const other of ["a", "b", "c"]) expect(twins.add(other, text(other, length))).toBeUndefined();
      expect(twins.add("first", words)).toBeUndefined();
      expect(twins.add("same", [...words])).toEqual({ id: "first", isEqual: true });
      expect(twins.add("near", words.with(seed % length, "new"))).toEqual({ id: "first", isEqual: false });
      expect(twins.add("half", [...words.slice(length / 2), ...text("x", length / 2)])).toBeUndefined();
    }),
    { seed: 25, numRuns: 50 },
  );
});

test("the cards of one template are no twins, and a copy of the first is found after a thousand of them", () => {
  const [twins, filled] = [new Twins(), (index) => [...text("form", 60), ...text(`own${index}-`, 20)]];
  expect(Array.from({ length: 1000 }, (_, index) => twins.add(`${index}`, filled(index))).filter(Boolean)).toEqual([]);
  expect(twins.add("copy", filled(0).with(70, "new"))?.id).toBe("0");
});
