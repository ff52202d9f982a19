import { join } from "node:path";
import { endsRun, messageOf } from "../../core/errors.ts";
import { attachmentIdOf } from "../../core/model/guru-urls.ts";
import { plural, quote } from "../../core/text/text.ts";
import type { GuruClient } from "../../extract/api/client.ts";
import type { ApiCard } from "../../extract/api/schemas.ts";
import { FileFetcher } from "../../extract/fetch-file.ts";
import { mediaTypeOf } from "../../notion/files/names.ts";
import { FileCache } from "../../state/file-cache.ts";
import { type CardFile, filesNamedIn, StandaloneCard } from "../../transform/html/index.ts";
import { inScratchFolder } from "../scratch.ts";
import { fail, ok, type Setting, type Verdict, warn } from "./check.ts";

/** Guru may hand each sort over in its own way. Films are left out, since they take long. */
const SORTS = ["picture", "pdf", "file"];
const OF_EACH_SORT = 2;
const CARDS_OPENED = 200;

/** Picks a few files from the cards that it is shown, and downloads them as a run would. */
export class FileSample {
  readonly #files = new Map<string, { file: CardFile; sort: string; title: string }>();
  #opened = 0;

  add({ content = "", preferredPhrase: title = "" }: ApiCard): void {
    const isFull = this.#files.size === SORTS.length * OF_EACH_SORT || this.#opened === CARDS_OPENED;
    if (isFull || filesNamedIn(content).length === 0) return;
    this.#opened++;
    for (const file of filesOf(content).filter(({ address }) => attachmentIdOf(address))) {
      const sort = file.picture ? "picture" : mediaTypeOf(file.label);
      const taken = [...this.#files.values()].filter((each) => each.sort === sort).length;
      if (SORTS.includes(sort) && taken < OF_EACH_SORT) this.#files.set(file.address, { file, sort, title });
    }
  }

  async verdict(setting: Setting, guru: GuruClient): Promise<Verdict> {
    if (this.#files.size === 0) return { status: "skipped", message: "No card has a file to try." };
    const faults: string[] = [];
    await inScratchFolder(async (folder) => {
      const fetcher = new FileFetcher({ ...setting, cache: new FileCache(join(folder, "files"), "doctor") }, guru);
      for (const { file, title } of this.#files.values())
        await fetcher.download(file, { isPicture: file.picture, names: [file.label] }).catch((error: unknown) => {
          if (endsRun(error)) throw error;
          faults.push(`${file.picture ? "a picture" : quote(file.label)} of ${quote(title)} (${messageOf(error)})`);
        });
    });
    const tried = plural(this.#files.size, "file");
    if (faults.length === 0) return ok(`${tried} could be downloaded.`);
    const message = `Of ${tried} that were tried, these do not come: ${faults.join(", ")}. If they open in Guru's app, check GURU_CONTENT_URL and the proxy, and use the user token of an admin.`;
    return faults.length === this.#files.size ? fail(message) : warn(message);
  }
}

/** A card that is too large or too deep to read is for the run to report. */
function filesOf(content: string): CardFile[] {
  try {
    return new StandaloneCard(content).files;
  } catch {
    return [];
  }
}
