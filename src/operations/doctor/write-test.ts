import { join } from "node:path";
import type { Options } from "../../core/config/options.ts";
import { messageOf } from "../../core/errors.ts";
import { hasTrait } from "../../core/kinds.ts";
import { GuruStandIn } from "../../sandbox/guru.ts";
import { readSample } from "../../sandbox/sample-workspace.ts";
import { COMMANDS, rollbackCommand } from "../pipeline.ts";
import { inScratchFolder } from "../scratch.ts";
import { type Hooks, runCommand } from "../session.ts";
import type { Check } from "./checks.ts";

function testOptions(options: Options, folder: string): Options {
  return {
    ...options,
    state: join(folder, "migrations.db"),
    reportFolder: undefined,
    collections: [],
    from: [],
    filter: undefined,
    s3: undefined,
    copyOutsidePictures: false,
    rowSettings: { database: { title: "guru-to-notion write test rows" } },
    guru: { ...options.guru, user: "sample", token: "sample" },
    guruRate: Number.POSITIVE_INFINITY,
    full: true,
    // A test that was killed may have left its pages.
    adopt: true,
  };
}

/** Migrates one card with every type of block into the real Notion, reads it back, and trashes it. */
export function writeTest(options: Options, hooks: Hooks): Promise<{ check: Check; notionRequests: number }> {
  return inScratchFolder(async (folder) => {
    const settings = testOptions(options, folder);
    const guruTransport = new GuruStandIn(readSample("write-test")).transport;
    const written = await runCommand(settings, { ...hooks, guruTransport }, COMMANDS.migrate);
    // The rollback gets no signal, so it also runs after Ctrl-C and leaves nothing behind.
    const removed = await runCommand(settings, {}, rollbackCommand(true)).catch((error: unknown) => ({
      error,
      result: undefined,
    }));
    const surprises = written.result.warnings
      .filter(({ kind }) => hasTrait(kind, "surprisesWriteTest"))
      .map(({ message }) => message);
    const faults = [
      ...(written.error ? [messageOf(written.error)] : written.result.problems.map(({ message }) => message)),
      ...(removed.error && !written.error ? [`Its pages could not be trashed: ${messageOf(removed.error)}`] : []),
      ...(removed.error && written.error
        ? ['If a page "guru-to-notion write test" is left under the parent, delete it.']
        : []),
    ];
    const status = faults.length > 0 ? "failed" : surprises.length > 0 ? "warning" : "ok";
    const message =
      [...faults, ...surprises].join("\n") ||
      "A card with every type of block was written, read back unchanged, and trashed.";
    return {
      check: { name: "Write test", status, message },
      notionRequests: written.result.notionRequests + (removed.result?.notionRequests ?? 0),
    };
  });
}
