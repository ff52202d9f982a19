import { z } from "zod";
import { guruUrl } from "../../core/model/guru-urls.ts";
import { describePerson } from "../../core/model/items.ts";
import { emojiOf } from "../../core/text/emoji.ts";
import { escapeHtml } from "../../core/text/escape.ts";
import { formatCount, plural } from "../../core/text/text.ts";
import { type ApiCard, cardDetails, cardShape, date, text } from "../../extract/api/schemas.ts";
import { spellTags } from "../../extract/api/tags.ts";
import { verificationOf } from "../../plan/header.ts";
import { badge, outsideLink } from "../../report/html.ts";
import type { ArchiveReader } from "../format/reader.ts";
import { type ArchiveRecord, type GuruJson, guruJson } from "../format/records.ts";
import type { Catalogue, Catalogued } from "./catalogue.ts";
import { badgesOf, factList, framedPage, recordLink, trailOf, whenAndWho } from "./frame.ts";
import { grantNames } from "./grants.ts";
import { writeHistory } from "./history.ts";
import type { PageParts } from "./page-parts.ts";

export interface Writing {
  archive: ArchiveReader;
  catalogue: Catalogue;
  newParts(): PageParts;
  write(path: string, html: string): void;
}

const reactionsShape = z.array(z.object({ shortcode: z.string(), count: z.number() })).catch([]);

function oldestFirst(comments: readonly GuruJson[]): GuruJson[] {
  const timeOf = ({ dateCreated }: GuruJson): string => date.parse(dateCreated) ?? "";
  return comments.filter(({ deleted }) => !deleted).sort((a, b) => timeOf(a).localeCompare(timeOf(b)));
}

async function commentsView(parts: PageParts, comments: readonly GuruJson[]): Promise<string> {
  let html = "";
  for (const { content, dateCreated, owner, status, reactions, replies } of oldestFirst(comments)) {
    const reacted = reactionsShape
      .parse(reactions)
      .map(({ shortcode, count }) => ` · ${emojiOf(`:${shortcode.replaceAll(":", "")}:`) ?? shortcode} ${count}`);
    const header =
      escapeHtml(whenAndWho(dateCreated, owner) + reacted.join("")) + (status === "RESOLVED" ? badge("Resolved") : "");
    const words = await parts.text(text.parse(content) ?? "");
    const below = await commentsView(parts, z.array(guruJson).catch([]).parse(replies));
    html += `<div class="comment"><header>${header}</header><p>${words}</p>${below}</div>`;
  }
  return html;
}

function describeVerification(card: ApiCard, reply: GuruJson): string {
  const details = cardDetails(card);
  const { verification, verificationInterval: interval, nextVerification: next } = details;
  const last = whenAndWho(reply.lastVerified, reply.lastVerifiedBy);
  return [
    verification && verificationOf({ details }),
    last && `last verified ${last}`,
    interval && `every ${plural(interval, "day")}`,
    next && `due ${next.slice(0, 10)}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function factsOf(
  catalogue: Catalogue,
  parts: PageParts,
  card: ApiCard,
  { id, reply = {}, readers }: ArchiveRecord,
): string {
  const details = cardDetails(card);
  const [chains, template] = [catalogue.folderChains(id), catalogue.find("templates", card.cardTemplateId)];
  const notionUrl = catalogue.notionUrls.get(id);
  const sharing = details.private
    ? `Private${readers?.length ? `, shared with ${grantNames(readers)}` : ""}`
    : undefined;
  const views = Object.entries(catalogue.account.views[id] ?? {}).filter(([name]) =>
    /^(views|copies|favorites|followers)$/.test(name),
  );
  return factList({
    "In Notion": notionUrl && { html: outsideLink(notionUrl, "Open its page") },
    Folders: chains.length > 1 ? chains.map((chain) => chain.map(({ title }) => title).join(" / ")).join("; ") : "",
    Owner: details.owner && describePerson(details.owner),
    Verifier: details.verifiers?.map(describePerson).join(", "),
    Verification: describeVerification(card, reply),
    Created: whenAndWho(reply.dateCreated, reply.originalOwner),
    "Last modified": whenAndWho(reply.lastModified, reply.lastModifiedBy),
    Tags: spellTags(card, catalogue.tagCategories)?.join(", "),
    Sharing: details.public ? "Public, for anybody who had its address" : sharing,
    Template: template && { html: parts.link(template) },
    "Synced from": text.parse(guruJson.catch({}).parse(reply.syncInfo).externalUrl),
    Counts: views.map(([name, count]) => `${name}: ${formatCount(count)}`).join(", "),
    "In Guru": { html: `${escapeHtml(guruUrl("card", card.slug ?? id))} · ${recordLink("cards", id)}` },
  });
}

/** Writes the page of a card and those of its versions. Returns the HTML that the search is to know. */
export async function writeCard(writing: Writing, page: Catalogued, record: ArchiveRecord): Promise<string> {
  const { archive, catalogue } = writing;
  const [parts, card] = [writing.newParts(), cardShape.parse({ ...record.reply, id: record.id })];
  parts.listAttachments(card);
  const content = await parts.content(card.content ?? "");
  const comments = await commentsView(parts, archive.get("comments", record.id)?.replies ?? []);
  const [facts, files] = [factsOf(catalogue, parts, card, record), await parts.fileList()];
  const body = [
    `<h1 class="title">${escapeHtml(page.title)}${badgesOf(page)}</h1>`,
    facts,
    `<article class="guru">${content}</article>`,
    files,
    comments && `<h2>Comments</h2>${comments}`,
    await writeHistory(writing, page, card.content ?? ""),
  ];
  writing.write(page.path, framedPage(page.title, trailOf(catalogue, page), body.filter(Boolean).join("\n")));
  const names = [...parts.fileNames(), card.owner?.name ?? "", ...(spellTags(card, catalogue.tagCategories) ?? [])];
  return `${content}${comments}<p>${escapeHtml(names.join(" "))}</p>`;
}
