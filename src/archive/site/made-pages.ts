// Drawing a card takes most of an archive's time. So each card's pages get a note of all that went into them, and a later
// run keeps the pages as long as that is the same.

import { z } from "zod";
import type { GuruLink } from "../../core/blocks/model.ts";
import { digest, sha256 } from "../../core/digest.ts";
import { VERSION } from "../../core/version.ts";
import { recordPath } from "../format/records.ts";
import type { ArchiveWriter } from "../format/writer.ts";
import type { Attachments } from "./attachments.ts";
import type { Catalogue, Catalogued } from "./catalogue.ts";
import { trailOf } from "./frame.ts";

const noteShape = z.object({
  inputs: z.string(),
  /** The card's page and those of its versions, each with its hash. */
  pages: z.array(z.tuple([z.string(), z.string()])),
  /** Each target of a link, with where it led. */
  links: z.array(
    z.tuple([z.object({ refs: z.array(z.string()), anchor: z.string().optional() }), z.string().nullable()]),
  ),
  /** Each address of a file, with the digest of the path and the content that it had. */
  files: z.array(z.tuple([z.string(), z.string()])),
  /** The text that the search is to know. */
  words: z.string(),
});

/** What the making of one card's pages has used and written. */
export class Making {
  readonly pages = new Map<string, string>();
  readonly links = new Map<string, [GuruLink, string | null]>();
  readonly files = new Map<string, string>();
  /** Something is missing on the pages, which the next run has to try again. */
  hasGaps = false;

  wrote(path: string, html: string): void {
    this.pages.set(path, sha256(html));
  }

  linked(target: GuruLink, href: string | undefined): void {
    this.links.set(JSON.stringify(target), [target, href ?? null]);
  }

  placed(address: string, file: { path: string; hash: string }): void {
    this.files.set(address, fileDigest(file));
  }
}

function fileDigest({ path, hash }: { path: string; hash: string }): string {
  return digest([path, hash]);
}

function notePath({ id }: Catalogued): string {
  return recordPath("cards", id).replace("data/cards/", "made/");
}

export class MadePages {
  readonly #archive: ArchiveWriter;
  readonly #catalogue: Catalogue;
  readonly #attachments: Attachments;
  readonly #common: string;

  constructor(archive: ArchiveWriter, catalogue: Catalogue, attachments: Attachments, copiesOutsidePictures: boolean) {
    this.#archive = archive;
    this.#catalogue = catalogue;
    this.#attachments = attachments;
    this.#common = digest([VERSION, copiesOutsidePictures, catalogue.account.tagCategories]);
  }

  /** Returns a digest of the card's records, and of what its page shows of other things, but for links and files. */
  inputsOf(page: Catalogued, templateId: string | undefined): string {
    const [archive, catalogue] = [this.#archive, this.#catalogue];
    const { number: _, ...own } = page;
    const template = catalogue.find("templates", templateId);
    return digest([
      this.#common,
      own,
      // Reading a record is what finds it damaged.
      (["comments", "versions"] as const).map((sort) => archive.get(sort, page.id) !== undefined),
      (["cards", "comments", "versions"] as const).map((sort) =>
        archive.manifest.hashes.get(recordPath(sort, page.id)),
      ),
      trailOf(catalogue, page),
      catalogue.folderChains(page.id).map((chain) => chain.map(({ title }) => title)),
      [template?.path, template?.title],
      catalogue.account.views[page.id],
      catalogue.notionUrls.get(page.id),
    ]);
  }

  /** Keeps a card's pages and files if they would come out the same, and then returns its words for the search. */
  async keep(page: Catalogued, inputs: string): Promise<string | undefined> {
    const [archive, path] = [this.#archive, notePath(page)];
    const note = archive.json(path, noteShape);
    // A note that is lost costs time, and nothing else.
    archive.damaged.delete(path);
    if (note?.inputs !== inputs) return undefined;
    if (note.links.some(([target, href]) => (this.#catalogue.hrefOfTarget(target) ?? null) !== href)) return undefined;
    for (const [address, was] of note.files) {
      const file = await this.#attachments.earlier(address);
      if (!file || fileDigest(file) !== was) return undefined;
    }
    if (!note.pages.every(([each, hash]) => archive.holds(each, hash))) return undefined;
    archive.keep(path, ...note.pages.map(([each]) => each));
    return note.words;
  }

  note(page: Catalogued, inputs: string, { pages, links, files, hasGaps }: Making, words: string): void {
    // Files arrive in any order.
    const note = { inputs, pages: [...pages], links: [...links.values()], files: [...files].sort(), words };
    if (!hasGaps) this.#archive.write(notePath(page), `${JSON.stringify(note)}\n`);
  }
}
