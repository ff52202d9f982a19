// @module-tag sweep
import { test } from "vitest";
import { playAdvice, playHistory } from "../support/histories.ts";

const [first, count] = [Number(process.env.SEED ?? 0), Number(process.env.RUNS ?? 1) * 6];

test.each(Array.from({ length: count }, (_, index) => first + index))(
  "history %i destroys nobody's work, and ends with Notion in step",
  playHistory,
);

test.each(Array.from({ length: count * 2 }, (_, index) => first + index))(
  "in history %i, following the advice ends at ready, and loses nobody's work",
  playAdvice,
);
