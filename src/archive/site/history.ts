import { escapeHtml } from "../../core/text/escape.ts";
import { formatCount, plural } from "../../core/text/text.ts";
import { cardShape } from "../../extract/api/schemas.ts";
import { spellTags } from "../../extract/api/tags.ts";
import { markDifferences } from "../../report/word-diff.ts";
import type { Writing } from "./card-page.ts";
import type { Catalogued } from "./catalogue.ts";
import { factList, framedPage, tableView, trailOf, whenAndWho } from "./frame.ts";
import { pagePath } from "./names.ts";

interface Shown {
  name: string;
  html: string;
}

function side({ name, html }: Shown, note = ""): string {
  return `<section><h2>${name} ${note}</h2><article class="guru">${html}</article></section>`;
}

/** Returns a version beside the one before it, and a few words on what has changed. */
function compare(before: Shown | undefined, now: Shown): { html: string; change: string } {
  if (!before) return { html: side(now), change: "" };
  const [lost, added] = markDifferences(before.html, now.html, { isExact: true }) ?? [];
  if (!lost || !added) return { html: side(before) + side(now), change: "Rewritten, with too many changes to mark" };
  const change =
    lost.marked + added.marked > 0
      ? `${plural(added.marked, "word or sign", "words or signs")} added, ${formatCount(lost.marked)} removed`
      : before.html === now.html
        ? "No change of title or content"
        : "Links, pictures or formatting changed";
  return { html: side({ ...before, html: lost.html }) + side({ ...now, html: added.html }), change };
}

/** Writes a page for each version of a card, and returns the table of them for the card's own page. */
export async function writeHistory(writing: Writing, card: Catalogued, current: string): Promise<string> {
  const { archive, catalogue } = writing;
  const versions = archive.get("versions", card.id)?.replies ?? [];
  const rows: string[][] = [];
  let before: Shown | undefined;
  for (const reply of versions) {
    const [parts, version] = [writing.newParts(), cardShape.parse({ ...reply, id: card.id })];
    const [number, saved] = [Number(reply.version), whenAndWho(reply.lastModified, reply.lastModifiedBy)];
    const [name, path] = [`Version ${number}`, pagePath("history", card.title, card.id, ` v${number}`)];
    const isTheCard = versions.length === 1 && version.content === current;
    if (version.content === undefined || isTheCard) {
      rows.push([name, escapeHtml(saved), isTheCard ? "The only version" : '<span class="problem">Missing</span>']);
      continue;
    }
    parts.listAttachments(version);
    const title = `<h1>${escapeHtml(version.preferredPhrase ?? card.title)}</h1>`;
    const now = { name, html: title + (await parts.content(version.content)) };
    const { html, change } = compare(before, now);
    const facts = factList({
      Saved: saved,
      Changes: change,
      Tags: spellTags(version, catalogue.tagCategories)?.join(", "),
    });
    const body = `<h1 class="title">${escapeHtml(card.title)}: ${name}</h1>${facts}<div class="versions">${html}</div>`;
    const trail = [...trailOf(catalogue, card), parts.link(card)];
    writing.write(path, framedPage(`${card.title}: ${name}`, trail, body + (await parts.fileList())));
    rows.push([parts.link({ path, title: name }), escapeHtml(saved), change]);
    before = now;
  }
  return rows.length > 0 ? `<h2>History</h2>${tableView(["Version", "Saved", "Changes"], rows.reverse())}` : "";
}
