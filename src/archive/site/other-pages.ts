// These are the pages of templates, drafts, announcements and Guru's Pages.

import { z } from "zod";
import { describePerson, nameOf } from "../../core/model/items.ts";
import { escapeHtml } from "../../core/text/escape.ts";
import { capitalised, formatTime, isBlank, plural } from "../../core/text/text.ts";
import { entryOf, type Listed, NOUNS, receiptOf, titleOf } from "../../extract/api/beyond-cards.ts";
import { templateShape, text, userShape } from "../../extract/api/schemas.ts";
import { spellTags } from "../../extract/api/tags.ts";
import { badge } from "../../report/html.ts";
import { type ArchiveRecord, type GuruJson, guruJson } from "../format/records.ts";
import type { Writing } from "./card-page.ts";
import type { Catalogue, Catalogued } from "./catalogue.ts";
import { badgesOf, factList, framedPage, recordLink, tableView, trailOf, whenAndWho } from "./frame.ts";
import { grantNames } from "./grants.ts";
import type { PageParts } from "./page-parts.ts";

interface View {
  facts: Parameters<typeof factList>[0];
  content: string;
  below?: string;
}

type Viewer = (catalogue: Catalogue, parts: PageParts, record: ArchiveRecord & { reply: GuruJson }) => Promise<View>;

const LAYOUT_LOST =
  '<p class="note">The format of this text is not published, so its layout is lost. Its JSON has all of it.</p>';

/** Returns the HTML of a thing, or else the readable text of the editor's own document. */
async function bodyOf(parts: PageParts, { content, jsonContent }: GuruJson): Promise<string> {
  if (typeof content === "string" && (!isBlank(content) || !jsonContent)) return parts.content(content);
  if (!jsonContent) return '<p class="note">Guru gave no content.</p>';
  return LAYOUT_LOST + (await parts.json(typeof jsonContent === "string" ? jsonContent : JSON.stringify(jsonContent)));
}

function linkTo(parts: PageParts, page: Catalogued | undefined): { html: string } | undefined {
  return page && { html: parts.link(page) };
}

function datesOf(reply: GuruJson): View["facts"] {
  return {
    Created: whenAndWho(reply.dateCreated ?? reply.createdDate, reply.createdBy),
    "Last modified": whenAndWho(reply.lastModified, reply.lastModifiedBy),
  };
}

export function receiptsOf({ readers = [] }: ArchiveRecord): ReturnType<typeof receiptOf>[] {
  return readers.map(receiptOf).sort((a, b) => nameOf(a.person).localeCompare(nameOf(b.person)));
}

function receiptsView(record: ArchiveRecord): string {
  const time = (iso: string | undefined): string => (iso ? formatTime(iso) : "");
  const rows = receiptsOf(record).map(({ person, openedAt, readAt }) => [
    escapeHtml(describePerson(person)),
    time(openedAt),
    time(readAt),
  ]);
  const table = record.readers
    ? tableView(["Person", "Opened", "Read"], rows)
    : '<p class="note">Guru has not told.</p>';
  return `<h2>Who read it</h2>${table}`;
}

const VIEWERS: Record<Listed, Viewer> = {
  async templates({ tagCategories }, parts, { id, reply }) {
    const template = templateShape.parse({ ...reply, id });
    const facts = {
      Description: template.description,
      "Title of its cards": template.cardTitle,
      Tags: spellTags(template, tagCategories)?.join(", "),
      Verifier: grantNames([guruJson.safeParse(reply.cardVerifier).data ?? []].flat()),
      Verification: template.verificationInterval ? `Every ${plural(template.verificationInterval, "day")}` : undefined,
    };
    return { facts: { ...facts, ...datesOf(reply) }, content: await bodyOf(parts, reply) };
  },

  async drafts(catalogue, parts, { reply }) {
    const author = userShape.parse(reply.user);
    const facts = {
      Author: author && describePerson(author),
      "A change of": linkTo(
        parts,
        catalogue.find("cards", text.parse(reply.cardId)) ?? catalogue.find("pages", text.parse(reply.pageId)),
      ),
      "To be published": whenAndWho(reply.scheduledPublishDate, undefined),
    };
    return { facts: { ...facts, ...datesOf(reply) }, content: await bodyOf(parts, reply) };
  },

  async announcements(catalogue, parts, record) {
    const { reply } = record;
    const [read, unread] = [reply.readCount, reply.unreadCount].map((count) => z.number().safeParse(count).data);
    const facts = {
      Card: linkTo(parts, catalogue.find("cards", entryOf(reply).cardId)) ?? text.parse(reply.cardTitle),
      Sent: whenAndWho(reply.dateSent, reply.sentBy ?? reply.creator),
      "Scheduled for": whenAndWho(reply.scheduledSendDate, undefined),
      To: z.array(guruJson).catch([]).parse(reply.groups).map(titleOf).join(", "),
      "Read by": read === undefined ? undefined : `${read}${unread === undefined ? "" : ` of ${read + unread}`}`,
    };
    const note = await parts.content(text.parse(reply.note ?? reply.alertNote) ?? "");
    return { facts, content: (await parts.picture(reply.featuredImage)) + note, below: receiptsView(record) };
  },

  async pages(catalogue, parts, { reply, readers, parentId }) {
    const facts = { Under: linkTo(parts, catalogue.find("pages", parentId)), "Open to": grantNames(readers) };
    const content = (await parts.picture(reply.heroImage)) + (await bodyOf(parts, reply));
    return { facts: { ...facts, ...datesOf(reply) }, content };
  },
};

/** Writes the page, and returns the HTML that the search is to know. */
export async function writeOther(
  writing: Writing,
  sort: Listed,
  page: Catalogued,
  record: ArchiveRecord,
): Promise<string> {
  const [{ catalogue }, parts] = [writing, writing.newParts()];
  const {
    facts,
    content,
    below = "",
  } = await VIEWERS[sort](catalogue, parts, { ...record, reply: record.reply ?? {} });
  const body = [
    `<h1 class="title">${escapeHtml(page.title)}${badge(capitalised(NOUNS[sort]))}${badgesOf(page)}</h1>`,
    factList({ ...facts, "Guru's reply": { html: recordLink(sort, record.id) } }),
    content && `<article class="guru">${content}</article>`,
    await parts.fileList(),
    below,
  ];
  writing.write(page.path, framedPage(page.title, trailOf(catalogue, page), body.filter(Boolean).join("\n")));
  const words = Object.values(facts).filter((fact) => typeof fact === "string");
  return `${content.replace(LAYOUT_LOST, "")}${below}<p>${escapeHtml(words.join(" "))}</p>`;
}
