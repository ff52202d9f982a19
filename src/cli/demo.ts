import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { resolveOptions } from "../config/options.ts";
import { GuruStandIn } from "../extract/index.ts";
import { COMMANDS } from "../pipeline/commands.ts";
import { runCommand } from "../pipeline/session.ts";
import { readSample } from "../sample.ts";
import { type CliFlags, conclude, terminalHooks } from "./execute.ts";

/** A dry run of the sample workspace. It works in a folder of its own, and reads neither the user's config nor tokens. */
export async function runDemo(flags: CliFlags): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "guru-to-notion-"));
  try {
    const config = fileURLToPath(new URL("../../sample/config.json", import.meta.url));
    const env = { GURU_USER: "sample", GURU_TOKEN: "sample" };
    const options = resolveOptions({
      cwd: folder,
      env,
      config,
      layout: flags.layout,
      dryRun: true,
      full: true,
      guruRate: 1000,
    });
    const hooks = { ...terminalHooks(flags), guruTransport: new GuruStandIn(readSample()).transport };
    conclude(flags, await runCommand(options, hooks, COMMANDS.migrate), { rate: options.rate });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
