import type { Options } from "../core/config/options.ts";
import { Stop } from "../core/errors.ts";
import { warning } from "../core/model/findings.ts";
import { fetchThrough } from "../core/net/proxy.ts";
import { formatDuration } from "../core/text/text.ts";
import { listChildren } from "../notion/calls.ts";
import { type Fetch, Notion } from "../notion/client.ts";
import { StoredFiles } from "../notion/files/file-hashes.ts";
import { FileStore } from "../notion/files/file-store.ts";
import { removeLeftovers } from "../notion/files/staged-objects.ts";
import { Listings } from "../notion/listing-cache.ts";
import { openWorkspace } from "../notion/workspace.ts";
import { refuseOtherDestination } from "../plan/destinations.ts";
import { ownParents } from "../plan/parents.ts";
import type { Connection, Run } from "../run.ts";

const NOTABLE_WAIT_MS = 10_000;

export function notionToken(options: Options): string {
  if (options.notion.token) return options.notion.token;
  throw new Stop(
    "notion-token",
    "Set NOTION_TOKEN in the environment or in .env. A workspace owner makes one at notion.so/developers/connections. " +
      "A run with --dry-run needs none.",
  );
}

export function noParent(): Stop {
  return new Stop(
    "notion-parent",
    'Name the Notion page to migrate under, with --parent, NOTION_PARENT or "parent" in the config.',
  );
}

export function notionClient(
  run: Pick<Run, "options" | "progress" | "signal"> & Partial<Pick<Run, "findings">>,
  fetch: Fetch = fetchThrough(run.options.proxies),
): Notion {
  const { options, signal, progress } = run;
  let toldAt = Number.NEGATIVE_INFINITY;
  const onRateLimit = (waitMs: number): void => {
    if (waitMs < NOTABLE_WAIT_MS || performance.now() - toldAt < NOTABLE_WAIT_MS) return;
    toldAt = performance.now();
    progress.info(`Notion asks for a pause of ${formatDuration(waitMs / 1000)}.`);
  };
  const service = options.dryRun
    ? { token: "sandbox", rate: Number.POSITIVE_INFINITY, log: undefined }
    : { token: notionToken(options), baseUrl: options.notion.url };
  const onSilenceRefused = (): void =>
    void run.findings?.push(
      warning(
        "writes-not-silent",
        "Notion does not let writes be silent, so it may notify followers, and the people who are set on rows.",
      ),
    );
  return new Notion({ ...options, ...service, signal, fetch, debug: progress.debug, onRateLimit, onSilenceRefused });
}

/** Connects to Notion, or in a dry run to a sandbox. `opened` gets the client before its first request. */
export async function connect(
  run: Pick<Run, "state" | "options" | "cache" | "progress" | "signal" | "findings">,
  transport: Fetch | undefined,
  opened: (notion: Notion) => void,
): Promise<Connection> {
  // Files that a killed run has left in the bucket are public, so they go before anything else can fail.
  const staged = await removeLeftovers(run);
  refuseOtherDestination(run);
  const own = [...Object.values(run.options.parents), ...ownParents(run.state)];
  const common = run.options.parent ?? run.state.settings.get("parent");
  const sandbox = run.options.dryRun
    ? (await import("../sandbox/notion/seed.ts")).sandboxFor(run.state, run.cache, common, own)
    : undefined;
  const parentId = sandbox?.parentId ?? common ?? own[0];
  const send = sandbox?.fetch ?? transport ?? fetchThrough(run.options.proxies);
  const notion = notionClient(run, send);
  if (!parentId) throw noParent();
  opened(notion);
  notion.authors.recall(run.state.settings.get("authors") ?? [], (known) => run.state.settings.set("authors", known));
  if (!sandbox)
    notion.wikis.recall(run.state.settings.get("wikis") ?? {}, (known) => run.state.settings.set("wikis", known));
  // A first run has to look under the parent for an earlier one. Asked now, that costs no extra round trip.
  const isFirst = !run.state.pages.hasAny();
  const [workspace, listing] = await Promise.all([
    openWorkspace(notion, parentId, common ? undefined : '"parents" in the config'),
    isFirst ? listChildren(notion, parentId).catch(() => undefined) : undefined,
  ]);
  const listings = new Listings();
  // That was no listing of a wiki, since it was not known to be one.
  if (listing && !notion.wikis.sourceOf(workspace.parentId))
    listings.put(workspace.parentId, workspace.parentId, listing);
  const store = new FileStore(run, notion, workspace.uploadLimit, staged);
  const close = (): Promise<void> => store.close().finally(() => sandbox?.store.shelf?.close());
  return { notion, workspace, listings, store, stored: new StoredFiles(run, send), close };
}
