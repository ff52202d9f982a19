import { test } from "vitest";
import { playHistory } from "../support/histories.ts";

const [first, count] = [Number(process.env.SEED ?? 0), Number(process.env.RUNS ?? 1) * 6];

test.each(Array.from({ length: count }, (_, index) => first + index))(
  "history %i destroys nobody's work, and ends with Notion in step",
  playHistory,
);
