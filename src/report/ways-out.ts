// This says what the user can do about a finding. The commands come from `plan/advice.ts`, so each runs as it stands.

import { hasTrait } from "../core/kinds.ts";
import type { Finding, ItemFinding } from "../core/model/findings.ts";
import type { Advice, Invocation } from "../plan/advice.ts";
import { conditionOf } from "../plan/condition.ts";
import { homesOf } from "../plan/decided.ts";
import { isHandedOver } from "../plan/handover.ts";
import { OWN_PARENT_ADVICE } from "../plan/parents.ts";
import type { State } from "../state/index.ts";

/** A way out is a sentence for a person, or a command with what it does. */
export type Way = string | [Invocation, does: string];

const ACCESS =
  "Not even an admin sees every collection: give the token's user access to each one in Guru, and ask people to share or copy their private cards.";

/** What a person has to do about cards that were not seen or not counted. */
export function censusAdvice({ kind, data }: Finding): string {
  if (kind === "cards-uncounted")
    return "Use the user token of an admin, or compare the counts with Guru's Card Manager.";
  return data?.cause === "strays" ? "Give the token's user access to their collection, or file them in one." : ACCESS;
}

function ofCollection(state: State, advice: Advice, { kind, itemId: id = "", data }: ItemFinding): Way[] | undefined {
  if (kind === "newly-restricted")
    return [
      "Share its page in Notion with its readers alone.",
      [advice.migrate(id), "then brings the rest"],
      'Or name a page that only they can see under "parents" in the config.',
      [advice.sync(id, "--move"), "then takes it there"],
    ];
  if (data?.cause === "rollback")
    return [[{ verb: "rollback", flags: ["--yes"], collections: [id], cards: [] }, "trashes the rest of its pages"]];
  if (kind !== "not-migrated") return undefined;
  // A dry run leaves no migration behind for a `sync` to work on.
  const exclude: Way = state.settings.get("reallyMigrated")
    ? `To leave it behind, add --exclude-collection ${id} to this command.`
    : [{ ...advice.reading("sync", id, "--exclude-collection", id) }, "leaves it behind"];
  return advice.needsOwnParent(id)
    ? [`It is restricted. ${OWN_PARENT_ADVICE}`, [advice.migrate(id), "then moves it"], exclude]
    : [[advice.migrate(id), "moves it"], exclude];
}

function ofPage(state: State, advice: Advice, { kind, itemId: id = "", data = {} }: ItemFinding): Way[] | undefined {
  const { cause, detail } = data;
  const keep = (does: string): Way => [advice.sync(id, "--keep", id), does];
  const force = (does: string, ...flags: string[]): Way => [advice.sync(id, ...flags, "--force", id), does];
  if (cause === "kept" || (id && isHandedOver(state, id))) return undefined;
  if (cause === "hand-over")
    return [
      "Use the newest state file.",
      [advice.migrate(advice.lineOf(id)?.id ?? id, "--adopt"), "brings this one up to date"],
    ];
  if (cause === "row-values") return ["Take them out.", force(`gives up ${detail}`)];
  if (cause === "prune")
    return [
      keep("leaves the page where it is"),
      force(`trashes it with ${detail ?? "all that it holds"}`, ...(state.items.droppedAs(id) ? [] : ["--prune"])),
    ];
  if (cause === "bucket") return [force("stores the file again, and gives up any edit of the page")];
  if (cause === "database") return ["Restore the database in Notion, or roll the migration back."];
  if (cause === "home") {
    const unit = advice.lineOf(id)?.id ?? id;
    const home = homesOf(state, state.items.require(id)).find((each) => conditionOf(state, each).isInTrash) ?? unit;
    return [[advice.sync(home, "--force", home), "brings that page back"]];
  }
  if (kind === "trashed")
    return [keep("leaves it deleted"), force("brings it back"), "You can also restore it in Notion."];
  if (kind === "page-moved")
    return state.items.get(id)?.kind === "collection" ? [] : [keep("leaves it there"), force("puts it back")];
  if (kind === "conflict")
    return [keep("keeps the page as people left it"), ...(detail ? [force(`gives up ${detail}`)] : [])];
  if (kind === "edit-merged")
    return [keep("accepts that"), "Until then, or until Guru has the same edit, validation calls it a difference."];
  if (kind === "view-missing" && cause) return [force("makes it again"), keep("leaves it out")];
  if (kind === "columns-refused") return [force("tries again, and gives up any edit of the page")];
  if (kind === "layout-kept") return [force("gives up their work on the page, and makes columns or a box of it")];
  if (kind === "page-without-card")
    return id
      ? [[advice.sync(id, "--prune"), "trashes the page if Guru says that the card is gone"], keep("leaves it")]
      : [];
  if (kind === "moved-away")
    return ["The page follows when that collection is migrated or synced.", keep("leaves it where it is")];
  if (kind === "gone-dropped") return [[advice.sync(id), "trashes the page"]];
  if (kind === "decision-lapsed")
    return [
      `${data.lapse === "readers" ? 'Give its row the action "publish" or' : "Give its row"} another decision, and bring the sheet in with "plan --import". A bare "keep" takes the decision back.`,
    ];
  if (hasTrait(kind, "leftBehind")) return [[advice.sync(id, "--prune"), "trashes the page"], keep("leaves it")];
  if (cause === "schema") return [[advice.sync(id), "makes it again, or says what to do"]];
  if (hasTrait(kind, "difference"))
    return [keep("accepts the page as it is"), force("makes it equal to Guru again, and gives up people's work on it")];
  return undefined;
}

function ofRun(advice: Advice, finding: ItemFinding): Way[] | undefined {
  const { kind, itemId, data = {} } = finding;
  const sync = (does: string): Way => [advice.sync(itemId), does];
  if (kind === "nothing-migrated") return ['"migrate --dry-run" is a safe start.'];
  if (kind === "finish-unfinished") return [[advice.finish(), "goes on where it stopped"]];
  if (kind === "run-unfinished" || kind === "move-unfinished") return [sync("goes on where it stopped")];
  if (kind === "behind" || kind === "page-missing")
    return [
      sync(
        advice.wasDeclined(itemId)
          ? "brings it, though an earlier run was told to leave it out"
          : "brings it up to date",
      ),
    ];
  if (kind === "comments-missing")
    return ["The Notion connection has to be allowed to read and insert comments.", sync("posts them")];
  if (kind === "staged-files-left")
    return [sync("deletes them, if that bucket is in the config and no run is going on")];
  if (kind === "cards-unseen" || kind === "cards-uncounted")
    return data.cause === "never-asked" ? [sync("asks")] : [censusAdvice(finding)];
  if (kind !== "too-many-to-prune" || data.count === undefined) return undefined;
  const invocation = advice.reading(
    "sync",
    undefined,
    ...(data.cause === "dropped" ? [] : ["--prune"]),
    "--max-prune",
    String(data.count),
  );
  return [
    "Look at the pages that would go.",
    [{ ...invocation, collections: data.collectionIds ?? [] }, "trashes them all"],
  ];
}

/** An obstacle always has a way out, if only that of doing without. */
export function waysOut(
  state: State,
  advice: Advice,
  finding: ItemFinding & { source?: string },
  isObstacle: boolean,
): Way[] {
  const { kind, itemId, source } = finding;
  const own = finding.data?.hasAdvice
    ? []
    : (ofCollection(state, advice, finding) ?? ofRun(advice, finding) ?? ofPage(state, advice, finding));
  const notes =
    own?.length && advice.lacksSource(itemId) ? ["Add --from with the export or archive that it came from."] : [];
  if (!isObstacle) return [...(own ?? []), ...notes];
  const accept: Way = [advice.reading("cutover", itemId, "--accept", kind), "does without"];
  const stuck = advice.hasFailedTooOften(finding)
    ? ["Several runs have failed at this, so look at the cause first."]
    : [];
  if (own) return [...stuck, ...own, ...notes, ...(stuck[0] || kind.startsWith("cards-") ? [accept] : [])];
  if (kind === "page-doubled" || (itemId && isHandedOver(state, itemId))) return ["Mend that in Notion.", accept];
  const flags = itemId && kind.endsWith("-refused") && source === "load" ? ["--force", itemId] : [];
  const retry = (source === "validate" && advice.invocationFor(finding)) || advice.sync(itemId, ...flags);
  return [...stuck, [retry, "tries again, once the cause is gone"], accept];
}
