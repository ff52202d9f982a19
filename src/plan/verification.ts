// What Notion's own owner and verification of a card's page should be.

import type { State, WantedVerification } from "../state/index.ts";
import { asDecided } from "./decided.ts";
import { verificationOf } from "./header.ts";
import { userIdOf } from "./row-properties.ts";

const DAY_MS = 86_400_000;

/** Notion reminds the owner alone. So a card whose owner is not in Notion gets its first verifier who is. */
export function wantedVerification(state: State, cardId: string): WantedVerification {
  const card = asDecided(state, state.items.require(cardId));
  const { owner, verifiers = [], lastVerified, nextVerification, verificationInterval, hasNoInterval } = card.details;
  const [ownerId] = [...(owner ? [owner] : []), ...verifiers].flatMap((person) => userIdOf(state, person) ?? []);
  const isRegular = lastVerified && verificationInterval && !hasNoInterval;
  const byInterval = isRegular
    ? new Date(Date.parse(lastVerified) + verificationInterval * DAY_MS).toISOString()
    : undefined;
  return { ownerId, status: verificationOf(card), start: lastVerified, end: nextVerification ?? byInterval };
}

/** A value to send, and the state that Notion has to show for it. */
export interface Attempt {
  value: { state: "verified"; date?: { start: string; end: string } } | { state: "unverified" };
  shows: "verified" | "expired" | "unverified";
}

/** Returns the ways to say it, the best first. Whether Notion takes a date in the past is not known. */
export function attemptsFor({ status, start, end }: WantedVerification, now = Date.now()): Attempt[] {
  const unverified: Attempt = { value: { state: "unverified" }, shows: "unverified" };
  const until = end ? Date.parse(end) : undefined;
  const from = (time: number, shows: Attempt["shows"]): Attempt => ({
    value: {
      state: "verified",
      date: { start: new Date(time).toISOString(), end: new Date(until ?? 0).toISOString() },
    },
    shows,
  });
  const began = Math.min(start ? Date.parse(start) : now, now);
  if (status !== "Not Tracked" && until !== undefined && until <= now)
    return [from(Math.min(began, until - DAY_MS), "expired"), unverified];
  if (status !== "Verified") return [unverified];
  return until === undefined
    ? [{ value: { state: "verified" }, shows: "verified" }]
    : [from(began, "verified"), from(now, "verified")];
}
