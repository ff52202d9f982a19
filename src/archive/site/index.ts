// This makes all that people see of an archive from its records alone, and brings the files that the records name.

import { setImmediate } from "node:timers/promises";
import { ItemFailure } from "../../core/errors.ts";
import { forEachConcurrently } from "../../core/net/concurrency.ts";
import { quote } from "../../core/text/text.ts";
import { NOUNS } from "../../extract/api/beyond-cards.ts";
import { text } from "../../extract/api/schemas.ts";
import type { Fetching } from "../../extract/fetch-file.ts";
import { croppedKey } from "../../plan/media.ts";
import { spreadsheet } from "../../report/csv.ts";
import { styleSheet } from "../../report/html.ts";
import { type ArchiveContext, Gaps } from "../context.ts";
import {
  ACCOUNT_PATH,
  type AccountRecord,
  type ArchivedFile,
  type ArchiveRecord,
  type Missing,
} from "../format/records.ts";
import { notionUrlsIn } from "../notion-urls.ts";
import { Attachments } from "./attachments.ts";
import { type Writing, writeCard } from "./card-page.ts";
import { Catalogue, type Catalogued } from "./catalogue.ts";
import { TableOfContents } from "./contents.ts";
import { STYLE_PATH } from "./frame.ts";
import { indexPage } from "./index-page.ts";
import { MadePages, Making } from "./made-pages.ts";
import { writeOther } from "./other-pages.ts";
import { nameOfWanted, PageParts, type PageServices } from "./page-parts.ts";
import { SearchFiles, textOf } from "./search.ts";
import { Tables } from "./tables.ts";

/** Tells whether Guru has stopped showing what a page is made from, so that nobody could mend a file of it there. */
function isOutOfReach({ missing }: AccountRecord, { goneAt, refusedAt, collectionId }: Catalogued): boolean {
  const isUnlisted = missing.some((each) => each.part === "collections" && each.otherId === collectionId);
  return !!goneAt || !!refusedAt || isUnlisted;
}

/** Returns what a page needs to get its files. Each file that is missing is noted once for its owner. */
function servicesFor(
  attachments: Attachments,
  gaps: Gaps,
  making: Making,
  page?: Catalogued,
  isFinal = false,
): PageServices {
  const isCard = page?.sort === "cards";
  const owner = page
    ? `the ${page.sort === "cards" ? "card" : NOUNS[page.sort]} ${quote(page.title)}`
    : "a collection or folder";
  const ids = { [isCard ? "cardId" : "otherId"]: page?.id, collectionId: page?.collectionId };
  const noted = new Set<string>();
  const note = (what: string, why: ItemFailure | string, sort?: "lost" | "damaged"): void => {
    const weight = sort === "lost" ? (isFinal ? { isFinal } : { isProblem: true }) : sort && { isDamaged: true };
    if (!noted.has(what)) gaps.add({ part: "files", what: `${what} of ${owner}`, ...ids, ...weight }, why);
    noted.add(what);
    making.hasGaps = true;
  };
  return {
    notShown: (reason) => note("the formatting", reason),
    linked: (target, href) => making.linked(target, href),
    async placeFile(wanted) {
      const [whole, name] = [await attachments.whole(wanted), quote(nameOfWanted(wanted), 100)];
      if (whole instanceof ItemFailure) {
        // A picture on another host does not end with Guru.
        note(`the file ${name}`, whole, wanted.origin === "outside" ? undefined : "lost");
        return wanted.origin === "outside" ? undefined : "missing";
      }
      if (whole?.isDamaged)
        note(`a sound form of the file ${name}`, "it is damaged in Guru, and is kept as it is", "damaged");
      const cropped = whole && wanted.crop && (await attachments.cropped(whole, wanted.crop));
      if (cropped instanceof ItemFailure) note(`the cropped form of the picture ${name}`, cropped);
      else if (whole && wanted.crop && cropped) making.placed(croppedKey(whole, wanted.crop), cropped);
      if (whole) making.placed(wanted.address, whole);
      return whole && { whole, cropped: cropped instanceof ItemFailure ? undefined : cropped };
    },
  };
}

export interface Written {
  catalogue: Catalogue;
  missing: Missing[];
  files: ArchivedFile[];
}

export async function writePages(context: ArchiveContext & Fetching, account: AccountRecord): Promise<Written> {
  const { archive, guru } = context;
  const [catalogue, gaps] = [new Catalogue(archive, account, notionUrlsIn(context.options.state)), new Gaps()];
  const attachments = new Attachments(context, guru, archive);
  const [search, tables] = [new SearchFiles(catalogue, () => archive.scratchPath()), new Tables(catalogue)];
  const write = (path: string, text: string): void => archive.write(path, text);
  const made = new MadePages(archive, catalogue, attachments, context.options.copyOutsidePictures);
  /** Returns the words that the search is to know. */
  const makePages = async (page: Catalogued, record: ArchiveRecord, making = new Making()): Promise<string> => {
    const services = servicesFor(attachments, gaps, making, page, isOutOfReach(account, page));
    const writing: Writing = {
      archive,
      catalogue,
      newParts: () => new PageParts(catalogue, services, "../"),
      write(path, html) {
        making.wrote(path, html);
        write(path, html);
      },
    };
    return textOf(
      await (page.sort === "cards" ? writeCard(writing, page, record) : writeOther(writing, page.sort, page, record)),
    );
  };
  const renewCard = async (page: Catalogued, record: ArchiveRecord): Promise<string> => {
    const [inputs, making] = [made.inputsOf(page, text.parse(record.reply?.cardTemplateId)), new Making()];
    const kept = await made.keep(page, inputs);
    if (kept !== undefined) return kept;
    const words = await makePages(page, record, making);
    made.note(page, inputs, making, words);
    return words;
  };
  const step = { label: "Writing pages and files", workers: 8 };
  await forEachConcurrently(context, step, catalogue.pages, async (page) => {
    const record = archive.get(page.sort, page.id);
    if (!record) return;
    tables.add(page, record);
    search.add(page, await (page.sort === "cards" ? renewCard(page, record) : makePages(page, record)));
    // A page without files waits for nothing, and Ctrl-C would not be heard until the last one.
    await setImmediate();
  });
  const contents = await new TableOfContents(
    catalogue,
    new PageParts(catalogue, servicesFor(attachments, gaps, new Making()), ""),
  ).html();
  const files = await attachments.finish();
  const missing = [...account.missing, ...gaps.missing];
  archive.writeJson(ACCOUNT_PATH, { ...account, missing });
  search.writeAll(write);
  const filled = tables.all();
  for (const { path, header, rows } of filled) write(path, spreadsheet(header, rows));
  write(STYLE_PATH, styleSheet("card", "archive"));
  write("index.html", indexPage(catalogue, { contents, tables: filled, missing, damaged: [...archive.damaged] }));
  return { catalogue, missing, files };
}
