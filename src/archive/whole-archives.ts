import { Stop } from "../core/errors.ts";
import { type Finding, warning } from "../core/model/findings.ts";
import { type Control, forEachConcurrently } from "../core/net/concurrency.ts";
import { plural, quote } from "../core/text/text.ts";
import { entryOf } from "../extract/api/beyond-cards.ts";
import { openFinishedArchive } from "../extract/from-archive/index.ts";
import type { ArchiveReader } from "./format/reader.ts";
import type { AccountRecord, GuruJson, Missing, Sort } from "./format/records.ts";

/** The archives that `cutover` counts on. Each is finished, and has every file that its manifest lists. */
export class WholeArchives {
  readonly #archives: { archive: ArchiveReader; account: AccountRecord }[] = [];

  get roots(): string[] {
    return this.#archives.map(({ archive }) => archive.root);
  }

  /** Returns a warning if the archive does not count. */
  async add(control: Control, root: string): Promise<Finding[]> {
    try {
      const opened = openFinishedArchive(root);
      const { archive } = opened;
      const broken: string[] = [];
      await forEachConcurrently(
        control,
        { label: "Checking the files of the archive", workers: 4 },
        [...archive.manifest.hashes.keys()],
        async (path) => {
          if (!(await archive.isWhole(path))) broken.push(path);
        },
      );
      const fault = archive.manifest.isBeingUpdated
        ? "its last run has not come to its end"
        : broken.length > 0 &&
          `${plural(broken.length, "file")} in it ${broken.length === 1 ? "is" : "are"} damaged or missing, such as ${quote(broken.sort()[0] ?? "", 100)}`;
      if (fault)
        return [
          warning(
            "archive",
            `The archive ${root} does not count, since ${fault}. Run "archive --out ${root}" to mend it.`,
          ),
        ];
      this.#archives.push(opened);
      return [];
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
      return [warning("archive", error.message)];
    }
  }

  /** Tells whether an archive has a thing as Guru has it now, with all its files. Without a stamp, any form will do. */
  has(sort: Sort, id: string, stamp: string | undefined): boolean {
    return this.#archives.some(({ archive, account }) => {
      const record = archive.get(sort, id);
      const lacksFile = account.missing.some(
        ({ isProblem, isFinal, cardId, otherId }) => (isProblem || isFinal) && (cardId ?? otherId) === id,
      );
      return !!record && (stamp === undefined || record.stamp === stamp) && !lacksFile;
    });
  }

  hasThread(thread: GuruJson): boolean {
    const { cardId = "" } = entryOf(thread);
    const isSame = (record: GuruJson): boolean =>
      record.id === thread.id &&
      record.content === thread.content &&
      Array.of(record.replies ?? []).flat().length >= Number(thread.totalReplies ?? 0);
    return this.#archives.some(({ archive }) => archive.get("comments", cardId)?.replies?.some(isSame));
  }

  lackCommentsOf(id: string): boolean {
    const holding = this.#archives.filter(({ archive }) => archive.has("cards", id));
    const lacks = ({ part, cardId }: Missing): boolean => part === "comments" && cardId === id;
    return holding.length > 0 && holding.every(({ account }) => account.missing.some(lacks));
  }

  /** Tells whether a run has asked for the history of this archived card, and Guru has said that there is none to show. */
  wasDeniedHistoryOf(id: string): boolean {
    const isDenial = ({ part, cardId }: Missing): boolean => part === "archived" && cardId === id;
    return this.#archives.some(({ account }) => account.hasVersions && account.missing.some(isDenial));
  }

  hasReadersOf(collectionId: string): boolean {
    return this.#archives.some(({ archive }) => archive.collection(collectionId)?.readers);
  }

  hasViewsOf(cardId: string): boolean {
    return this.#archives.some(({ account }) => Object.hasOwn(account.views, cardId));
  }
}
