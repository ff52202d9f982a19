// This words what an archive lacks, for its index and for the terminal.

import { groupBy } from "../../core/group.ts";
import type { Kind } from "../../core/kinds.ts";
import type { Outcome } from "../../core/model/result.ts";
import { formatCount, plural, quote } from "../../core/text/text.ts";
import { titleOf } from "../../extract/api/beyond-cards.ts";
import { describeMissing, type Missing } from "../format/records.ts";
import type { Catalogue } from "./catalogue.ts";

/** More warnings than this, about one part and for one reason, are told as one. */
const MOST_ALIKE = 5;

/** Returns the problems, each alone, and then the warnings that are alike together. */
export function groupMissing(missing: readonly Missing[]): Missing[][] {
  // An odd answer is described with its address, which has the id in it.
  const alike = ({ part, reason }: Missing): string => `${part} ${reason.replace(/\/\S+/g, "")}`;
  const groups = groupBy(
    missing.filter(({ isProblem }) => !isProblem),
    alike,
  );
  const warnings = [...groups.values()].flatMap((group) =>
    group.length > MOST_ALIKE ? [group] : group.map((each) => [each]),
  );
  return [...missing.filter(({ isProblem }) => isProblem).map((each) => [each]), ...warnings];
}

function kindOf({ part, isProblem, isDamaged }: Missing): Kind {
  if (isDamaged) return "file-damaged";
  if (isProblem) return part === "files" ? "file-missing" : "card-unreadable";
  return part === "unseen" ? "cards-unseen" : "archive-missing";
}

export function missingNotices(missing: readonly Missing[]): Pick<Outcome, "problems" | "warnings"> {
  const notices: Pick<Outcome, "problems" | "warnings"> = { problems: [], warnings: [] };
  for (const [first, ...more] of groupMissing(missing)) {
    if (!first) continue;
    const { cardId, collectionId, isProblem } = first;
    const subject = more.length > 0 ? {} : cardId ? { cardId } : { collectionId };
    const rest = more.length > 0 ? ` So it is with ${formatCount(more.length)} more, which its index lists.` : "";
    const message = `${describeMissing(first)}${rest}${isProblem ? " The next run tries again." : ""}`;
    notices[isProblem ? "problems" : "warnings"].push({ ...subject, kind: kindOf(first), message });
  }
  return notices;
}

export function notAskedFor({ account, collections }: Catalogue): string[] {
  const secret = collections.reduce((sum, { privateCards }) => sum + privateCards.length, 0);
  const others = account.collections.filter(({ id }) => !collections.some((each) => each.id === id));
  const privateThings = [
    secret > 0 && plural(secret, "private card"),
    account.otherPrivate > 0 &&
      plural(
        account.otherPrivate,
        "private template, draft or announcement",
        "private templates, drafts or announcements",
      ),
  ].filter(Boolean);
  return [
    privateThings.length > 0 && `${privateThings.join(" and ")}, which --include-private adds`,
    !account.hasVersions && "the history of the cards, which --versions adds",
    !account.hasDrafts && "the drafts, which --drafts adds",
    others.length > 0 &&
      `${others.map((reply) => quote(titleOf(reply))).join(", ")}, which a run without --collection adds`,
    !account.hasPages && "Guru's Pages, which a run without --collection adds",
  ].filter((line) => line !== false);
}
