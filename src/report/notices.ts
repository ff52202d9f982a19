import { notionUrl } from "../core/blocks/links.ts";
import { hasTrait } from "../core/kinds.ts";
import type { Finding, ItemFinding, PlannedObstacle } from "../core/model/findings.ts";
import { distinct } from "../core/model/findings.ts";
import type { ItemKind } from "../core/model/guru-urls.ts";
import type { ItemSummary } from "../core/model/items.ts";
import type { Assessment, Notice } from "../core/model/notice.ts";
import type { Outcome } from "../core/model/result.ts";
import { plural, quote } from "../core/text/text.ts";
import { Advice, argumentsOf } from "../plan/advice.ts";
import { titleOf } from "../plan/decided.ts";
import { usualUrl } from "../plan/header.ts";
import { isHeldAfterMoving } from "../plan/ledger.ts";
import type { State } from "../state/index.ts";
import { type Way, waysOut } from "./ways-out.ts";
import { factOf } from "./wording.ts";

const NOUNS: Record<ItemKind, string> = { card: "Card", folder: "Folder", collection: "Collection" };

/** The reader wants to look at both sides before deciding about these. */
function needsLinks({ kind, message, data }: Finding): boolean {
  return kind === "conflict"
    ? !data?.hasAdvice
    : message === "" && (hasTrait(kind, "leftBehind") || hasTrait(kind, "pageAbsent") || kind === "edit-merged");
}

/** Puts an argument in quotes where a shell would not take it as it is. */
export function shellWord(word: string): string {
  return /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Puts names in the place of a command's ids. */
export type Rename = (args: string[]) => string[];

/** Turns findings into what the user reads. Nothing else words one, and nothing reads these words. */
export class Notices {
  readonly #state: State;
  readonly #advice: Advice;
  readonly #files: readonly string[];

  /** Every command gets `files`: the flags that name the state and the config. */
  constructor(state: State, files: readonly string[] = []) {
    this.#state = state;
    this.#advice = new Advice(state);
    this.#files = files;
  }

  /** A collection that was never extracted is known to the ledger alone. */
  subjectOf(id = ""): Pick<ItemSummary, "id" | "kind" | "title"> | undefined {
    const item = this.#state.items.get(id);
    const listed = item ? undefined : this.#state.ledger.get(id);
    return item
      ? { ...item, title: item.kind === "collection" ? item.title : titleOf(this.#state, item) }
      : listed && { id, kind: "collection", title: listed.title };
  }

  /** Returns such as `Card "Refund policy"`. */
  nameOf(id: string | undefined): string | undefined {
    const item = this.subjectOf(id);
    return item && `${NOUNS[item.kind]} ${item.title ? quote(item.title, 80) : item.id}`;
  }

  command(args: readonly string[]): string[] {
    return [...args, ...this.#files];
  }

  ways(finding: ItemFinding, isObstacle: boolean): Way[] {
    return waysOut(this.#state, this.#advice, finding, isObstacle);
  }

  say(way: Way, rename: Rename = (args) => args): string {
    return typeof way === "string"
      ? way
      : `"${rename(this.command(argumentsOf(way[0])))
          .map(shellWord)
          .join(" ")}" ${way[1]}.`;
  }

  sentence(finding: ItemFinding, isObstacle = false, parts = 0, rename?: Rename): string {
    const { itemId = "", kind, severity } = finding;
    const [item, pageId] = needsLinks(finding)
      ? [this.#state.items.get(itemId), this.#state.pages.get(itemId)?.pageId]
      : [];
    const line = this.#advice.lineOf(itemId);
    // No sync reaches a collection that is held back, so the advice works only once it is released.
    const isHeld = severity === "problem" && kind !== "newly-restricted" && line && isHeldAfterMoving(line);
    return [
      factOf(finding),
      parts > 0 && `That covers ${plural(parts, "more page")}.`,
      ...this.ways(finding, isObstacle).map((way) => this.say(way, rename)),
      item && pageId && `Notion: ${notionUrl(pageId)}${item.leftOut ? "" : ` Guru: ${usualUrl(item)}`}`,
      isHeld && 'The collection is held back, so clear "newly-restricted" first.',
    ]
      .filter(Boolean)
      .join(" ");
  }

  notice(finding: ItemFinding, isObstacle = false, parts = 0, rename?: Rename): Notice {
    const [item, message] = [this.subjectOf(finding.itemId), this.sentence(finding, isObstacle, parts, rename)];
    const { kind } = finding;
    return item
      ? { [`${item.kind}Id`]: item.id, kind, message: `${this.nameOf(item.id)}: ${message}` }
      : { kind, message };
  }

  /** `areObstacles` says that each problem stands in the way of a cutover. */
  list(findings: readonly ItemFinding[], areObstacles = false): Pick<Outcome, "problems" | "warnings"> {
    const of = (severity: Finding["severity"]): Notice[] =>
      distinct(findings)
        .filter((each) => each.severity === severity)
        .map((each) => this.notice(each, areObstacles && severity === "problem"));
    return { problems: of("problem"), warnings: of("warning") };
  }

  assessment(obstacles: readonly PlannedObstacle[], rename: Rename = (args) => args): Assessment {
    return {
      ready: obstacles.length === 0,
      obstacles: obstacles.map(({ finding, parts, next }) => ({
        ...this.notice(finding, true, parts.length, rename),
        next: next && rename(this.command(next)),
      })),
    };
  }
}
