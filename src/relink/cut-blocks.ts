import { ownKey } from "../core/blocks/likeness.ts";
import { notionUrl } from "../core/blocks/links.ts";
import type { Block } from "../core/blocks/model.ts";
import { flatten, paragraph, shownUrl, spansOf, withChildren } from "../core/blocks/tree.ts";
import { type Finding, warning } from "../core/model/findings.ts";
import { leadsIntoGuru } from "../core/model/guru-urls.ts";
import { quote } from "../core/text/text.ts";
import type { Edit } from "../pages/reconcile/edits.ts";
import { PeoplesComments } from "../pages/reconcile/peoples-comments.ts";
import type { NotionBlock } from "../pages/reconcile/read-page.ts";
import { isPeoples, notesOf, type Slot, storedFingerprint } from "../pages/reconcile/trace.ts";
import type { GuruTies } from "../plan/guru-ties.ts";
import { withLinkChanges } from "../plan/link-changes.ts";
import type { PageContext } from "../run.ts";
import type { LivePage, NotedBlock } from "../state/index.ts";

/** Plans the edits that cut or mend the links in a page's blocks. */
export class BlockCutting {
  readonly edits: Edit[] = [];
  /** These blocks lead into Guru in a way that only a person can end. */
  readonly findings: Finding[] = [];
  /** These addresses stay in the page's texts. */
  readonly openLinks = new Set<string>();
  readonly #ties: GuruTies;
  readonly #comments: PeoplesComments;
  readonly #pageId: string;

  constructor(context: PageContext, { itemId, pageId }: LivePage, ties: GuruTies) {
    this.#ties = ties;
    this.#comments = new PeoplesComments(context, itemId);
    this.#pageId = pageId;
  }

  #leave({ id }: NotionBlock, url: string): void {
    const message = `A bookmark, embed or mention of ${quote(url, 120)} carries people's work, so it stays. Delete it by hand: ${notionUrl(this.#pageId, id)}`;
    this.findings.push(warning("guru-link", message));
  }

  #cutText({ written }: Slot, actual: NotionBlock, note: NotedBlock): void {
    // The empty list of changes only spells out the links that Notion hands back as paths.
    const block = withLinkChanges(this.#ties.cut(actual.block), []);
    for (const { url, inline } of spansOf(block).flat()) {
      if (url && inline && leadsIntoGuru(url)) this.#leave(actual, url);
      else if (url && !inline && (leadsIntoGuru(url) || url.startsWith(notionUrl("")))) this.openLinks.add(url);
    }
    if (ownKey(block) === ownKey(actual.block)) return;
    if (written) Object.assign(note, { due: "update", was: withChildren(written, []) });
    this.edits.push({ kind: "relink", actual, block, note });
  }

  /** Returns the notes of blocks that were not listed, since they have nothing to cut. */
  #leaveAlone(blocks: readonly Block[]): NotedBlock[] {
    for (const { url, inline } of flatten(blocks).flatMap((block) => spansOf(block).flat()))
      if (url?.startsWith(notionUrl("")) && !inline) this.openLinks.add(url);
    return notesOf(blocks);
  }

  /** An embed cannot lose its address, so a line of text takes its place. Returns undefined if it has to stay. */
  async #replaceEmbed(
    parentId: string,
    slot: Slot,
    actual: NotionBlock,
    before: Slot | undefined,
  ): Promise<NotedBlock[] | undefined> {
    const url = shownUrl(actual.block);
    if (!url || !leadsIntoGuru(url)) return undefined;
    if (isPeoples(slot) || !slot.written || (await this.#comments.on(actual.id)).length > 0)
      return void this.#leave(actual, url);
    const caption = spansOf(actual.block).flat();
    const line = this.#ties.cut(
      paragraph([{ text: url, url }, ...(caption.length > 0 ? [{ text: " " }, ...caption] : [])]),
    );
    // A run that was cut short may have put the line there already.
    const notes = before?.written && ownKey(before.written) === ownKey(line) ? [] : notesOf([line], "insert");
    const position = before?.actual ? { after: before.actual.id } : "start";
    if (notes.length > 0) this.edits.push({ kind: "insert", parentId, position, blocks: [line], notes });
    this.edits.push({ kind: "remove", actual });
    return [...notes, { id: actual.id, block: slot.written, due: "remove" }];
  }

  /** Returns the notes that describe these siblings as the edits will leave them. */
  async siblings(parentId: string, slots: readonly Slot[]): Promise<NotedBlock[]> {
    const notes: NotedBlock[] = [];
    let before: Slot | undefined;
    for (const slot of slots) {
      const { written, actual, change } = slot;
      if (!actual) {
        notes.push(...notesOf(written ? [written] : []).map((note) => ({ ...note, theirs: true })));
        continue;
      }
      const replaced = await this.#replaceEmbed(parentId, slot, actual, before);
      before = slot;
      if (replaced) {
        notes.push(...replaced);
        continue;
      }
      const note: NotedBlock = {
        id: actual.id,
        block: written && this.#ties.cut(withChildren(written, [])),
        theirs: isPeoples(slot) || undefined,
        stored: change === "stored" ? storedFingerprint(actual.block) : undefined,
      };
      this.#cutText(slot, actual, note);
      const unlisted = slot.children.length === 0 ? written?.children : undefined;
      const children = unlisted ? this.#leaveAlone(unlisted) : await this.siblings(actual.id, slot.children);
      notes.push(Object.assign(note, { children }));
    }
    return notes;
  }
}
