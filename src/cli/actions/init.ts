import { chmodSync, existsSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { notionUrl } from "../../core/blocks/links.ts";
import { type Flags, MalformedToken, parseParent, resolveOptions, USUAL_MAX_PRUNE } from "../../core/config/options.ts";
import { checkConfig, configJsonSchema, readEnvironment, readText } from "../../core/config/read.ts";
import { messageOf, Stop } from "../../core/errors.ts";
import { SILENT } from "../../core/progress.ts";
import { type Check, noticesOf } from "../../operations/doctor/check.ts";
import { checkTokens } from "../../operations/doctor/checks.ts";
import { checkLine } from "../output/checks.ts";
import { answer, NOTHING } from "../output/finish.ts";
import { ask, confirm, hasTerminal, type OutputFlags } from "../output/terminal.ts";
import { interruption } from "./execute.ts";

export type InitFlags = OutputFlags & Pick<Flags, "parent" | "layout" | "rate"> & { config?: string; force?: boolean };

const CREDENTIALS = {
  GURU_USER:
    "The e-mail address of the Guru user whose token you use, or for a collection token the collection's id.\nLeave both Guru answers empty to migrate from an export.",
  GURU_TOKEN:
    "A Guru admin makes it under Manage → Apps and Integrations → API Access.\nThe migration sees what this token sees.",
  NOTION_TOKEN:
    "A workspace owner makes an internal connection at notion.so/developers/connections, and copies its token.\n" +
    "Let it read, update and insert content, read and insert comments, and read users with e-mail addresses.\nA dry run needs none.",
};

async function askForParent(): Promise<string | undefined> {
  const question =
    "\nMake an empty page in Notion to migrate under. Share it with the connection (••• → Connections), and copy its link.\nThe link, or nothing for now:";
  for (let text = await ask(question); text !== ""; text = await ask("The link:")) {
    try {
      return parseParent(text);
    } catch (error) {
      process.stderr.write(`${messageOf(error)}\n`);
    }
  }
  return undefined;
}

/** A file that exists keeps its mode when it is written, so it is made private before any token goes in. */
function makeEnvFilePrivate(isToBeWritten: boolean): void {
  try {
    chmodSync(".env", 0o600);
  } catch (error) {
    // A complete file that belongs to somebody else, such as a mounted secret, is theirs to protect.
    if (!isToBeWritten) return;
    throw new Stop(
      "config",
      `Cannot make .env private (${messageOf(error)}), so nothing was written to it. Run "init" as the file's owner, or in another folder.`,
    );
  }
}

/** Adds the credentials that are nowhere yet, and leaves what `.env` has as it is. */
async function completeEnvFile(asking: boolean): Promise<string[]> {
  const [known, before] = [readEnvironment(".env", process.env), readText(".env")];
  const entries: string[] = [];
  const missing: string[] = [];
  for (const [name, help] of Object.entries(CREDENTIALS).filter(([each]) => !known[each])) {
    const secret = name.endsWith("TOKEN");
    const value = asking ? await ask(`\n${help}\n${name}${secret ? " (not shown)" : ""}:`, { secret }) : "";
    if (!value) missing.push(name);
    if (value || !before?.includes(`${name}=`)) entries.push(`${help.replace(/^/gm, "# ")}\n${name}=${value}\n`);
  }
  if (before !== undefined) makeEnvFilePrivate(entries.length > 0);
  // The whole file is written anew as UTF-8, since what is appended to UTF-16 would be unreadable.
  if (entries.length > 0)
    writeFileSync(".env", [...(before ? [before.replace(/\n?$/, "\n")] : []), ...entries].join("\n"), { mode: 0o600 });
  return missing;
}

/** Somebody is waiting for the answer, so an outage is not ridden out. */
const QUICK = { patienceSeconds: 2, timeoutSeconds: 10 };

async function checkGivenTokens(flags: InitFlags): Promise<{ checks: Check[]; notionRequests: number }> {
  try {
    const options = resolveOptions({ config: QUICK });
    return await checkTokens({ options, progress: SILENT, signal: interruption(flags) });
  } catch (error) {
    // A token with a space in it is refused before any request.
    if (!(error instanceof Stop)) throw error;
    const name = error instanceof MalformedToken && error.variable === "NOTION_TOKEN" ? "Notion token" : "Guru token";
    return { checks: [{ name, status: "failed", message: error.message }], notionRequests: 0 };
  }
}

export async function initialise(flags: InitFlags): Promise<void> {
  const path = flags.config ?? "config.json";
  if (existsSync(path) && !flags.force)
    throw new Stop("usage", `${path} exists already. Edit it, or replace it with --force.`);
  const asking = hasTerminal() && !flags.json;
  const given = flags.parent ?? readEnvironment(".env", process.env).NOTION_PARENT;
  const givenId = given && parseParent(given);
  const missing = await completeEnvFile(asking);
  const parent = givenId || (asking ? await askForParent() : undefined);
  const asRows =
    asking &&
    !flags.layout &&
    (await confirm(
      "\nCards become nested pages, or rows of one database with owner, tags and verification as properties.\nUse a database?",
    ));
  const isFast =
    asking &&
    !flags.rate &&
    (await confirm(
      "\nNotion's Business and Enterprise plans allow 10 requests a second, and the others 3.\nIs the workspace on one of those two?",
    ));
  const config = {
    $schema: "./config.schema.json",
    parent: parent && notionUrl(parent),
    restricted: "hold",
    maxPrune: USUAL_MAX_PRUNE,
    layout: flags.layout ?? (asRows ? "database" : undefined),
    rate: Number(flags.rate ?? (isFast ? 10 : 3)),
  };
  checkConfig(config, "What the flags say");
  try {
    writeFileSync(path, `${JSON.stringify(config, null, 2)}\n`);
    writeFileSync(join(dirname(path), "config.schema.json"), `${JSON.stringify(configJsonSchema(), null, 2)}\n`);
  } catch (error) {
    throw new Stop("config", `Cannot write ${path}: ${messageOf(error)}.`);
  }
  const { checks, notionRequests } = await checkGivenTokens(flags);
  // The files are written whatever the tokens are worth, so a script that sets up a folder offline goes on.
  const warnings = noticesOf(checks, "failed");
  const outcome = { ...NOTHING, warnings, notionRequests, config: path, missing, checks };
  answer(flags, outcome, () => [
    `${asking ? "\n" : ""}Wrote ${path}. Credentials are read from .env: keep that file out of version control.`,
    ...checks.map(checkLine),
    ...(warnings.length > 0 ? ["Correct that in .env or in the environment."] : []),
    ...(missing.length > 0
      ? [`Still to fill in there: ${missing.join(", ")}. The file says where each comes from.`]
      : []),
    ...(parent ? [] : [`Still to set: "parent" in ${path}, the link of the Notion page to migrate under.`]),
    'Next: "guru-to-notion doctor" checks the set-up, and "guru-to-notion audit" sizes up the move.',
  ]);
}
