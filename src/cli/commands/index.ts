import type { Command } from "commander";
import { cutover, migrate, report, rollback, status, sync } from "./migrate.ts";
import { extract, load, relink, transform, validate } from "./stages.ts";
import { archive, audit, demo, doctor, init, plan } from "./start.ts";
import { convert, rewriteLinks } from "./tools.ts";

/** All commands, under the headings that `--help` and the manual give them. */
export const COMMAND_GROUPS: Record<string, Command[]> = {
  "Get started:": [demo, init, doctor, archive, audit, plan],
  "Migrate:": [migrate, sync, status, report, cutover, rollback],
  "Tools:": [rewriteLinks, convert],
  'The five stages of "migrate", which you rarely need alone:': [extract, transform, load, relink, validate],
};
