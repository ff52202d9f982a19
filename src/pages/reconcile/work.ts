import type { Block } from "../../core/blocks/model.ts";
import { flatten, ownText } from "../../core/blocks/tree.ts";
import { plural, quote } from "../../core/text/text.ts";
import type { State } from "../../state/index.ts";
import { isPeoples, type Slot } from "./trace.ts";

/** A piece of work is one thing that a person did to a page: to a block or a value, or a comment. */
export interface Work {
  /** The key changes when the work does, so that giving up or keeping it never covers a later edit. */
  key: string;
  /** What it is, such as `the added paragraph "Ask Ann"`. */
  description: string;
}

/** A stance says what the user has decided about people's work on a page. */
export interface Stance {
  /** `--force` gives up the work that a problem has reported, or all of it for a card that it names. */
  force?: "reported" | "all";
  /** `--keep` ends each conflict with Notion's side. */
  keep?: boolean;
}

/** Notes that a problem has named this work to the user, which is what lets a bare `--force` give it up. */
export function noteReported(state: State, itemId: string, work: readonly Work[]): void {
  state.facts.addWork(
    itemId,
    "reported",
    work.map(({ key }) => key),
  );
}

export function givenUpBy(state: State, itemId: string, { force }: Stance): (key: string) => boolean {
  const reported = force === "reported" ? state.facts.work(itemId, "reported") : undefined;
  return (key) => force === "all" || reported?.has(key) === true;
}

export function textOf(block: Block): string {
  return ("name" in block && block.name) || flatten([block]).map(ownText).join(" ").trim();
}

export function nameOfBlock(block: Block, adjective = ""): string {
  const type = block.type === "foreign" ? block.kind : block.type;
  const text = textOf(block);
  return ["the", adjective, type.replaceAll("_", " "), text && quote(text)].filter(Boolean).join(" ");
}

/** Returns people's work in these very slots, without that in their children. */
export function workIn(slots: readonly Slot[]): Work[] {
  return slots.filter(isPeoples).flatMap(({ key, change, actual, written }) => {
    const block = actual?.block ?? written;
    return key && block ? [{ key, description: nameOfBlock(block, change) }] : [];
  });
}

const MOST_NAMED = 3;

export function listWork(work: readonly Work[]): string {
  const named = work.slice(0, MOST_NAMED).map(({ description }) => description);
  const more = work.length - named.length;
  return new Intl.ListFormat("en-GB").format(more > 0 ? [...named, plural(more, "more change")] : named);
}
