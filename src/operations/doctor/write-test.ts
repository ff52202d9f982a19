import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { isFullUser } from "@notionhq/client";
import type { Options } from "../../core/config/options.ts";
import type { RowSettings } from "../../core/config/schema.ts";
import { ignoring, messageOf } from "../../core/errors.ts";
import { hasTrait } from "../../core/kinds.ts";
import { wholeCollections } from "../../core/model/scope.ts";
import { fetchThrough } from "../../core/net/proxy.ts";
import { shorten } from "../../core/text/text.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden, RejectedError } from "../../notion/errors.ts";
import { openParent } from "../../notion/workspace.ts";
import { connectStage, type Run } from "../../run.ts";
import { notionClient } from "../connect.ts";
import { COMMANDS, rollbackCommand } from "../pipeline.ts";
import { inScratchFolder } from "../scratch.ts";
import { type Command, type Done, type Hooks, runCommand } from "../session.ts";
import type { Check } from "./check.ts";
import { describeMarkdownTest, type MarkdownTest, tryMarkdown } from "./markdown-test.ts";
import { sendRareRequests } from "./rare-requests.ts";
import { type StoredChange, storedChanges } from "./stored-changes.ts";
import { TestRecord } from "./test-record.ts";
import { TestWorkspace } from "./test-workspace.ts";
import { tryVerification, type VerificationTest } from "./verification-test.ts";

export interface WriteTestResult {
  check: Check;
  notionRequests: number;
  /** Notion stored these in another form than they were sent. */
  changedInStoring: StoredChange[];
  markdown: MarkdownTest | undefined;
  /** Undefined if no bucket is configured. */
  stagingWorks: boolean | undefined;
  /** The path of the file for a bug report, if it could be written. */
  file: string | undefined;
}

function testOptions(options: Options, folder: string, rowSettings: RowSettings): Options {
  return {
    ...options,
    state: join(folder, "migrations.db"),
    reportFolder: undefined,
    collections: [],
    namedCollections: [],
    excludedCollections: [],
    parents: {},
    parent: options.parent ?? Object.values(options.parents)[0],
    from: [],
    filter: undefined,
    // Whatever the bucket is for, the test's files only pass through it, so that none stays there.
    s3: options.s3 && { ...options.s3, store: "stage" },
    copyOutsidePictures: false,
    includeArchived: false,
    rowSettings,
    guru: { ...options.guru, user: "sample", token: "sample" },
    guruRate: Number.POSITIVE_INFINITY,
    full: true,
    prune: true,
    // A test that was killed may have left its pages.
    adopt: true,
  };
}

/** Returns a user to set on a row: the token's owner or the parent page's author, who will be least surprised. */
async function choosePerson(
  notion: Notion,
  parentId: string | undefined,
  record: TestRecord,
): Promise<string | undefined> {
  const me = await notion.read((client) => client.users.me({}));
  const parent = parentId ? await openParent(notion, parentId, "--parent") : undefined;
  const bot = me.type === "bot" && "owner" in me.bot ? me.bot : undefined;
  const listed = await notion.read((client) => client.users.list({})).catch(ignoring(Forbidden, RejectedError));
  const people = listed?.results.filter(({ type }) => type === "person") ?? [];
  const person =
    (bot?.owner.type === "user" ? bot.owner.user : undefined) ??
    people.find(({ id }) => id === parent?.createdBy) ??
    people[0];
  record.hide(me.name, bot?.workspace_name, parent?.title, person && isFullUser(person) ? person.name : undefined);
  return person?.id;
}

class WriteTest {
  readonly faults = new Set<string>();
  readonly surprises = new Set<string>();
  changes: StoredChange[] = [];
  markdown: MarkdownTest | undefined;
  verification: VerificationTest | undefined;
  /** Why files could not pass through the bucket. */
  stagingFault: string | undefined;
  requests = 0;
  /** This says whose name Notion puts on the token's writes. */
  author: string | undefined;
  readonly #hooks: Hooks;

  constructor(hooks: Hooks) {
    this.#hooks = hooks;
  }

  /** Returns whether the command ran to its end. */
  async #run(options: Options, hooks: Hooks, command: Command): Promise<boolean> {
    const { result, error } = await runCommand(options, hooks, command);
    this.requests += result.notionRequests;
    for (const { message } of error ? [{ message: messageOf(error) }] : result.problems) this.faults.add(message);
    for (const { kind, message } of result.warnings) {
      if (hasTrait(kind, "surprisesWriteTest")) this.surprises.add(message);
      if (kind === "staging-failed") this.stagingFault ??= message;
    }
    return !error;
  }

  #lookCloser(guru: TestWorkspace, folder: string): Command {
    const work = async (run: Run): Promise<Done> => {
      const context = await connectStage(run, wholeCollections([]));
      const isBot = run.state.settings.get("authors")?.some((author) => author.isBot);
      this.author = isBot ? "the connection" : "a person";
      this.changes = await storedChanges(context);
      this.markdown = await tryMarkdown(context);
      if (run.options.rowSettings.notionVerification) this.verification = await tryVerification(context, guru.reviewed);
      const ids = { row: guru.idOf("Record two"), card: guru.idOf("Every kind of block") };
      for (const refusal of await sendRareRequests(context, ids, folder)) this.surprises.add(refusal);
      return { scope: context.scope };
    };
    return { reports: [], work };
  }

  /** Migrates the test's collection in one layout, and takes it back. With `syncs`, it changes it in between. */
  play(
    options: Options,
    personId: string | undefined,
    { syncs, ...own }: { syncs: boolean } & RowSettings,
  ): Promise<void> {
    return inScratchFolder(async (folder) => {
      const guru = new TestWorkspace();
      const settings = testOptions(options, folder, { ...guru.rowSettings(personId), ...own });
      const run = (command: Command, validate = true): Promise<boolean> =>
        this.#run({ ...settings, validate }, { ...this.#hooks, guruTransport: guru.transport }, command);
      const sync = (change: () => void, validate: boolean): Promise<boolean> => {
        change();
        return run(COMMANDS.sync, validate);
      };
      const migrated = await run(COMMANDS.migrate, !syncs);
      if (migrated && syncs && (await sync(() => guru.change(), false)) && (await sync(() => guru.restore(), true)))
        await run(this.#lookCloser(guru, folder));
      // The rollback gets no signal, so it also runs after Ctrl-C and leaves nothing behind.
      const removed = await this.#run(settings, { notionFetch: this.#hooks.notionFetch }, rollbackCommand(true)).catch(
        () => false,
      );
      if (!removed)
        this.faults.add('If a page or database "guru-to-notion write test" is left under the parent, delete it.');
    });
  }
}

/** Migrates and syncs a small collection in Notion, with every kind of request, reads it back, and trashes it. */
export async function writeTest(
  options: Options,
  hooks: Required<Pick<Hooks, "progress" | "signal">>,
): Promise<WriteTestResult> {
  const record = new TestRecord();
  record.hide(options.notion.token, options.guru.token, options.guru.user, tmpdir());
  record.hide(options.s3?.publicUrl, options.s3?.endpoint, options.s3?.bucket);
  const notionFetch = record.watching(fetchThrough(options.proxies));
  const notion = notionClient({ ...hooks, options }, notionFetch);
  const personId = await choosePerson(notion, options.parent, record);
  const isWiki = !!notion.wikis.sourceOf(options.parent ?? "");
  const test = new WriteTest({ ...hooks, notionFetch });
  // The pages layout, with a database of records beside it, has every kind of request.
  // A wiki may take no database, so there one is tried only for a migration that will need it.
  const notionVerification = isWiki || options.rowSettings.notionVerification;
  const first = { syncs: true, notionVerification, ...(isWiki && { records: [] }) };
  await test.play({ ...options, layout: "pages" }, personId, first);
  const needsRows = options.layout === "database" || (isWiki && !!options.rowSettings.records?.length);
  if (needsRows && !hooks.signal.aborted) await test.play(options, personId, { syncs: false });

  const { markdown, stagingFault } = test;
  // A shortcut that does not work is a surprise only if the migration is going to count on it.
  const isStagingMissed = stagingFault !== undefined && options.s3?.store === "stage";
  if (isStagingMissed) test.surprises.add(stagingFault);
  if (markdown && markdown.confirmed === 0) test.surprises.add(describeMarkdownTest(markdown));
  if (test.verification?.works === false) test.surprises.add(test.verification.words);
  const stagingWorks = options.s3 && markdown && !stagingFault;
  const [faults, surprises] = [[...test.faults], [...test.surprises]];
  const status = faults.length > 0 ? "failed" : surprises.length > 0 ? "warning" : "ok";
  let file: string | undefined = join(dirname(options.state), "write-test.json");
  let whereabouts = `For a bug report, attach ${file}. It holds no token, and no text of yours.`;
  try {
    record.write(file, {
      status,
      faults,
      surprises,
      changedInStoring: test.changes,
      markdown,
      stagingWorks,
      stagingFault,
      verification: test.verification,
      writesInTheNameOf: test.author,
    });
  } catch (error) {
    [whereabouts, file] = [`${file} could not be written (${messageOf(error)}).`, undefined];
  }
  const lines = [
    ...(status === "ok"
      ? ["A test collection was migrated, synced, read back and trashed."]
      : [...faults, ...surprises]),
    ...(markdown && markdown.confirmed > 0 ? [describeMarkdownTest(markdown)] : []),
    ...(stagingWorks ? ['Files can pass through the bucket into Notion, as they do with "store": "stage".'] : []),
    ...(stagingFault && !isStagingMissed ? [`"store": "stage" would not help. ${stagingFault}`] : []),
    ...(test.verification?.works ? [test.verification.words] : []),
    ...(personId ? [] : ["No person was set on a row, since the token names no user."]),
    ...test.changes.map(({ sent, stored }) => `Notion stores ${describeChange(sent, stored)}.`),
    whereabouts,
  ];
  const check: Check = { name: "Write test", status, message: lines.join("\n") };
  return {
    check,
    notionRequests: notion.requests + test.requests,
    changedInStoring: test.changes,
    markdown,
    stagingWorks,
    file,
  };
}

/** White space is what Notion is most likely to change, so it is spelt out. */
function describeChange(sent: string, stored: string): string {
  const show = (text: string): string =>
    JSON.stringify(shorten(text, 120)).replace(
      /[^\S ]|\p{Cf}/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  return `${show(sent)} as ${show(stored)}`;
}
