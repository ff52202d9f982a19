// Follows the assessment as a script would, and holds every command's against the others.
import { expect } from "vitest";
import { assess } from "../../src/plan/assess.ts";
import { Notices } from "../../src/report/notices.ts";
import { openState } from "../../src/state/index.ts";

const LISTS = /^(collection|card|keep|force|from|accept|(exclude)?(tag|folder|collection)|verification)$/i;

/** Runs a command line in this process. */
export function take(world, [verb, ...words], more = {}) {
  const flags = {};
  for (const [index, word] of words.entries()) {
    if (!word.startsWith("--")) continue;
    const name = word.slice(2).replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
    const value = words[index + 1]?.startsWith("--") === false ? words[index + 1] : true;
    if (name === "noComments") flags.comments = false;
    else flags[name] = LISTS.test(name) && value !== true ? [...(flags[name] ?? []), value] : value;
  }
  return world.finish(verb, { ...flags, ...more });
}

export const named = ({ obstacles }) =>
  obstacles.map(({ kind, cardId, folderId, collectionId }) => [kind, cardId ?? folderId ?? collectionId]);

/** What `status` works out where the last command has left it no answer. */
function worked(world) {
  const state = openState(world.path("migrations.db"), "read");
  try {
    return new Notices(state).assessment(assess(state));
  } finally {
    state.close();
  }
}

/** Asks `cutover`, expects the report, `status` and `validate` to say the same, and returns that. */
export async function agreed(world, flags = {}) {
  const { assessment, problems } = await world.finish("cutover", { report: true, ...flags });
  expect(assessment.ready).toBe(problems.length === 0);
  expect(world.report().assessment).toEqual(assessment);
  if (!assessment.ready) expect(world.report().verdict.level).toMatch(/incomplete|problems/);
  expect(worked(world)).toEqual(assessment);
  expect((await world.finish("validate", { full: true })).assessment).toEqual(assessment);
  return assessment;
}

/** Takes the first obstacle's `next` until there is none. Returns the last assessment, and the commands. */
export async function followAdvice(world, { most = 4, flags = {}, afterEach = () => {} } = {}) {
  const followed = [];
  for (;;) {
    const assessment = await agreed(world, flags);
    const next = assessment.obstacles[0]?.next;
    if (!next) return { ...assessment, followed };
    expect(followed.push(next.join(" ")), `the advice goes on: ${followed}`).toBeLessThanOrEqual(most);
    await take(world, next);
    afterEach();
  }
}
