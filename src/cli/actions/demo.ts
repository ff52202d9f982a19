import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { writeArchive } from "../../archive/index.ts";
import { resolveOptions } from "../../core/config/options.ts";
import { SILENT } from "../../core/progress.ts";
import { COMMANDS } from "../../operations/pipeline.ts";
import { importCommand } from "../../operations/plan/index.ts";
import { inScratchFolder } from "../../operations/scratch.ts";
import { runCommand } from "../../operations/session.ts";
import { GuruStandIn } from "../../sandbox/guru.ts";
import { readSample } from "../../sandbox/sample-workspace.ts";
import { answer, fail } from "../output/finish.ts";
import { nearPath } from "../output/paths.ts";
import { screenLines, typedCommand } from "../output/screen.ts";
import { runScreen } from "../output/summary.ts";
import { type CliFlags, terminalHooks } from "./execute.ts";

/** The sample's restricted collection goes under this page of the sandbox. */
const SALES_PARENT = "2d4f6a8c-0e1b-8000-8000-000000000001";

const DECIDED =
  "The sample's sheet drops a card, merges one, renames one, moves one, gives one away and publishes one.";

/**
 * Runs a dry run of the sample workspace as its sheet has decided it, and archives it. It works in a folder of its own,
 * and reads neither the user's config nor tokens.
 */
export function runDemo(flags: CliFlags): Promise<void> {
  return inScratchFolder(async (cwd) => {
    const [config, sheet = ""] = ["config.json", "plan.csv"].map((name) =>
      fileURLToPath(new URL(`../../../sample/${name}`, import.meta.url)),
    );
    const env = { GURU_USER: "sample", GURU_TOKEN: "sample" };
    const out = resolve(flags.out ?? "demo-report");
    const options = resolveOptions({
      cwd,
      env,
      config,
      out,
      layout: flags.layout,
      dryRun: true,
      full: true,
      guruRate: 1000,
    });
    const hooks = { ...terminalHooks(flags), guruTransport: new GuruStandIn(readSample()).transport };
    const imported = await runCommand(
      { ...options, dryRun: false },
      { ...hooks, progress: SILENT },
      importCommand([sheet]),
    );
    if (imported.error) return fail(flags, imported.error, imported.result);
    const ending = await runCommand({ ...options, parents: { Sales: SALES_PARENT } }, hooks, COMMANDS.migrate);
    const { briefing } = ending;
    if (!briefing) return fail(flags, ending.error, ending.result);
    const archived = await writeArchive(options, hooks, join(out, "archive"), { versions: true, drafts: true });
    const result = {
      ...ending.result,
      problems: [...ending.result.problems, ...archived.problems],
      archive: archived.archive,
    };
    const screen = runScreen(flags, result, briefing, { rate: options.rate });
    const lines = screenLines({ ...screen, details: [DECIDED, ...screen.details], next: typedCommand("init") });
    answer(flags, result, () => lines.toSpliced(-1, 0, `Archive: ${nearPath(archived.archive.index)}`));
  });
}
