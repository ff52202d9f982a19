// A Guru, a Notion and an empty folder, with the commands running in this process or as the built program.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import Database from "better-sqlite3";
import { onTestFinished, vi } from "vitest";
import { writeArchive } from "../../src/archive/index.ts";
import { resolveOptions } from "../../src/core/config/options.ts";
import { cutoverCommand } from "../../src/operations/cutover/index.ts";
import { COMMANDS, rollbackCommand } from "../../src/operations/pipeline.ts";
import { runCommand } from "../../src/operations/session.ts";
import { GuruStandIn } from "../../src/sandbox/guru.ts";
import { Guru } from "./guru.ts";
import { NOTION_TOKEN, TestNotion } from "./notion.ts";
import { GURU_TOKEN, serveGuru, serveNotion } from "./servers.ts";

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "guru-to-notion-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The server, which is closed when the test ends. */
export async function closing(starting) {
  const server = await starting;
  onTestFinished(server.close);
  return server;
}

export class World {
  folder = temporaryFolder();
  /** Short waits between tries. */
  config: object = { patienceSeconds: 2 };
  hooks: object = {};
  guru;
  guruServer;
  notion;
  env;

  constructor(guru = new Guru(), notionOptions = {}) {
    this.guru = guru;
    this.notion = new TestNotion(notionOptions);
    this.env = { GURU_USER: "ann@example.com", GURU_TOKEN, NOTION_TOKEN, NOTION_PARENT: this.notion.parentId };
  }

  path(name) {
    return join(this.folder, name);
  }

  loseState() {
    for (const name of readdirSync(this.folder))
      if (name.startsWith("migrations.")) rmSync(this.path(name), { recursive: true });
  }

  /** Runs the command that a message advises, such as "sync --force <id>", and expects no problem of it. */
  follow({ message }, flag) {
    const [, words] = new RegExp(`"sync ([^"]*${flag}[^"]*)"`).exec(message);
    const flags = words
      .split("--")
      .slice(1)
      .map((part) => part.trim().split(" "));
    return this.run(
      "sync",
      Object.fromEntries(flags.map(([name, ...cards]) => [name, cards.length > 0 ? cards : true])),
    );
  }

  /** Runs the first command that a message names in quotes, as the built program. */
  obey({ message }, start = "") {
    const [, words] = new RegExp(`"((?=${start})(?:sync|migrate|cutover|rollback|archive)\\b[^"]*)"`).exec(message);
    return this.cli(...words.split(" "), "--json");
  }

  /** Gives these collections a new page as their parent, and returns it. */
  async addParent(title, ...collections) {
    const { id } = await this.notion.addPage(this.notion.root, title);
    this.config.parents = { ...this.config.parents, ...Object.fromEntries(collections.map((name) => [name, id])) };
    if (this.env.NOTION_API_URL) writeFileSync(this.path("config.json"), JSON.stringify(this.config));
    return this.notion.store.find(id);
  }

  /** The report that the last run wrote. */
  report(folder = "report") {
    return JSON.parse(readFileSync(this.path(`${folder}/report.json`), "utf8"));
  }

  /** Runs one statement on the state file, and returns its rows. */
  sql(text) {
    const database = new Database(this.path("migrations.db"), { fileMustExist: true });
    try {
      const statement = database.prepare(text);
      return statement.reader ? statement.all() : void statement.run();
    } finally {
      database.close();
    }
  }

  options(flags = {}) {
    const options = resolveOptions({ cwd: this.folder, env: this.env, config: this.config, report: false, ...flags });
    const { rate = Number.POSITIVE_INFINITY, guruRate = Number.POSITIVE_INFINITY } = flags;
    return { ...options, rate, guruRate };
  }

  allHooks() {
    const guruTransport = this.guruServer ? undefined : new GuruStandIn(this.guru).transport;
    return { notionFetch: this.notion.fetch, guruTransport, ...this.hooks };
  }

  /** The result, with `error` if the command ended early, and the requests that Notion got. */
  async attempt(name, flags = {}) {
    const before = this.notion.calls.length;
    const { yes = false, finish = false, accept = [], archives } = flags;
    const own = { rollback: rollbackCommand(yes), cutover: cutoverCommand({ yes, finish, accept, archives }) };
    const command = own[name] ?? COMMANDS[name] ?? name;
    const { result, error } = await runCommand(this.options(flags), this.allHooks(), command);
    const calls = this.notion.calls.slice(before);
    return { ...result, error, calls, writes: calls.filter((call) => call.writes).length };
  }

  /** Writes the archive in this process, and returns what `--json` would print. */
  archive({ out = "backup", versions = false, drafts = false, ...flags } = {}) {
    return writeArchive(this.options(flags), this.allHooks(), this.path(out), { versions, drafts });
  }

  /** Throws if the command ends early. */
  async finish(name, flags = {}) {
    const result = await this.attempt(name, flags);
    if (result.error) throw result.error;
    return result;
  }

  /** Throws if the command ends early or has problems. */
  async run(name, flags = {}) {
    const result = await this.finish(name, flags);
    if (result.problems.length > 0) throw new Error(result.problems.map(({ message }) => message).join("\n"));
    return result;
  }

  /** From here on Guru is reached over HTTP. */
  async serveGuru() {
    this.guruServer ??= await closing(serveGuru(this.guru));
    Object.assign(this.env, {
      GURU_API_URL: `${this.guruServer.origin}/api/v1`,
      GURU_CONTENT_URL: this.guruServer.origin,
    });
    return this.guruServer;
  }

  async serve() {
    await this.serveGuru();
    const { origin } = await closing(serveNotion(this.notion));
    Object.assign(this.env, { NOTION_API_URL: origin, NOTION_RATE: "500", GURU_RATE: "500" });
    writeFileSync(this.path("config.json"), JSON.stringify(this.config));
    return this;
  }

  start(args, input = "", wrapper = []) {
    const [program, ...words] = [...wrapper, process.execPath, resolve("dist/cli/main.js"), ...args];
    const child = spawn(program, words, {
      cwd: this.folder,
      env: { PATH: process.env.PATH, ...this.env },
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    child.stdin.end(input);
    let stderr = "";
    child.stderr.on("data", (data) => {
      stderr += data;
    });
    const ended = Promise.all([text(child.stdout), once(child, "close")]).then(([stdout, [code]]) => ({
      code,
      stdout,
      stderr,
      json: args.includes("--json") && code !== null ? JSON.parse(stdout) : undefined,
    }));
    return { child, ended, stderr: () => stderr };
  }

  cli(...args) {
    return this.start(args).ended;
  }
}

export const kinds = (notices) => notices.map(({ kind }) => kind);

/** What a run without any fault makes of a workspace. */
export async function cleanDump(guru, flags = {}, config = {}) {
  const world = new World(guru);
  Object.assign(world.config, config);
  await world.run("migrate", flags);
  return world.notion.dump();
}

/** Waits for what another process does. */
export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 25 });
