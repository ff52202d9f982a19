// An archive is written in two steps: Guru's replies go into its records, and its pages are made from those.

import { join } from "node:path";
import type { Options } from "../core/config/options.ts";
import { digest } from "../core/digest.ts";
import { codeOf, messageOf, Stop } from "../core/errors.ts";
import type { ProblemKind, WarningKind } from "../core/kinds.ts";
import { chooseCollections } from "../core/model/choose-collections.ts";
import type { Outcome } from "../core/model/result.ts";
import { controlFor } from "../core/net/control.ts";
import { besideState } from "../core/paths.ts";
import { plural, quote } from "../core/text/text.ts";
import { GuruClient } from "../extract/api/client.ts";
import { type Account, openAccount } from "../extract/api/collections.ts";
import { whoamiShape } from "../extract/api/schemas.ts";
import type { Run } from "../run.ts";
import { explainStorageError } from "../state/errors.ts";
import { FileCache } from "../state/file-cache.ts";
import { type ArchiveContext, Gaps } from "./context.ts";
import { type ArchiveChoices, copyGuru } from "./copy/index.ts";
import { isArchive } from "./format/manifest.ts";
import { ArchiveReader } from "./format/reader.ts";
import { ArchiveWriter } from "./format/writer.ts";
import { noteArchive } from "./places.ts";
import type { Catalogued, PageSort } from "./site/catalogue.ts";
import { type Written, writePages } from "./site/index.ts";
import { missingNotices, notAskedFor } from "./site/missing.ts";

export interface ArchiveSummary {
  folder: string;
  index: string;
  readAt: string;
  collections: number;
  cards: number;
  archivedCards: number;
  privateCards: number;
  /** Guru has deleted this many of the cards since an earlier run. */
  deletedCards: number;
  templates: number;
  drafts: number;
  announcements: number;
  pages: number;
  files: number;
  bytes: number;
  /** Each of these sentences names something that a flag would add. */
  notAskedFor: string[];
}

export interface Archived extends Outcome {
  archive: ArchiveSummary;
  guruRequests: number;
}

function summaryOf(folder: string, { catalogue, files }: Written): ArchiveSummary {
  const of = (wanted: PageSort): Catalogued[] => catalogue.pages.filter(({ sort }) => sort === wanted);
  const cards = of("cards");
  return {
    folder,
    index: join(folder, "index.html"),
    readAt: catalogue.account.readAt,
    collections: catalogue.collections.length,
    cards: cards.length,
    archivedCards: cards.filter(({ isArchived }) => isArchived).length,
    privateCards: cards.filter(({ isPrivate }) => isPrivate).length,
    deletedCards: cards.filter(({ goneAt }) => goneAt).length,
    templates: of("templates").length,
    drafts: of("drafts").length,
    announcements: of("announcements").length,
    pages: of("pages").length,
    files: files.length,
    bytes: files.reduce((sum, { size }) => sum + size, 0),
    notAskedFor: notAskedFor(catalogue),
  };
}

function outcomeOf({ archive, options, guru }: ArchiveContext, written: Written): Archived {
  const summary = summaryOf(archive.root, written);
  const { problems, warnings } = missingNotices(written.missing);
  for (const path of archive.damaged) {
    const message = `${path} in the archive is damaged, and Guru has not given it again. Take that file from a copy of the archive, or run "archive --out" with a new folder.`;
    problems.push({ kind: "archive" satisfies ProblemKind, message });
  }
  if (summary.privateCards > 0 && !options.includePrivate) {
    const message = `The archive keeps ${plural(summary.privateCards, "private card")} that an earlier run asked for. For one without, name a new folder with --out.`;
    warnings.push({ kind: "archive-private" satisfies WarningKind, message });
  }
  return { problems, warnings, notionRequests: 0, guruRequests: guru.requests, archive: summary };
}

function checkTeam(archive: ArchiveReader, { teamId, team }: Account): void {
  const earlier = whoamiShape.parse(archive.account()?.whoami ?? {}).team;
  if (earlier?.id && teamId && earlier.id !== teamId)
    throw new Stop(
      "archive",
      `${archive.root} is the archive of the team ${quote(earlier.name ?? earlier.id)}, and this token is of ${quote(team ?? teamId)}. Name another folder with --out.`,
    );
}

function explain(error: unknown, folder: string): unknown {
  if (!codeOf(error)) return error;
  if (/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL)/.test(codeOf(error))) return explainStorageError(error, folder);
  const advice = "Check the permissions, or name another folder with --out.";
  return new Stop("archive", `The archive cannot be written to ${folder} (${messageOf(error)}). ${advice}`, {
    cause: error,
  });
}

/** Writes all that the token can read into the folder, or brings an archive there up to date. It needs no state. */
export async function writeArchive(
  options: Options,
  hooks: Partial<Pick<Run, "progress" | "signal" | "guruTransport">>,
  folder: string,
  choices: ArchiveChoices,
): Promise<Archived> {
  const { release, ...control } = controlFor(hooks);
  let archive: ArchiveWriter | undefined;
  try {
    const guru = new GuruClient({ ...control, options, guruTransport: hooks.guruTransport });
    const [readAt, account] = [new Date().toISOString(), await openAccount(guru)];
    // A run that is called wrongly, or after Guru is gone, does not touch the archive.
    chooseCollections(account.collections, options.collections);
    if (isArchive(folder)) checkTeam(new ArchiveReader(folder), account);
    archive = new ArchiveWriter(folder, [options.guru.token]);
    noteArchive(options.state, folder);
    const cache = new FileCache(besideState(options.state, "files"), `archive-${digest(folder)}`);
    const context = { ...control, options, guru, account, archive, cache, gaps: new Gaps(), readAt };
    const written = await writePages(context, await copyGuru(context, choices));
    archive.finish();
    const outcome = outcomeOf(context, written);
    options.log.end(outcome);
    return outcome;
  } catch (error) {
    control.abort(error);
    archive?.close();
    const explained = explain(control.signal.reason, folder);
    options.log.end({}, explained);
    throw explained;
  } finally {
    release();
  }
}
