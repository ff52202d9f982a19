import type { Kind, ProblemKind, WarningKind } from "../kinds.ts";

/**
 * A problem is something that did not arrive, and makes the command exit with 1.
 * A warning is something that Notion cannot express, or that was broken in Guru already.
 */
export interface Finding {
  severity: "problem" | "warning";
  kind: Kind;
  message: string;
}

/** A finding of a run may be about a card, folder or collection. */
export type ItemFinding = Finding & { itemId?: string };

export function problem(kind: ProblemKind, message: string): Finding {
  return { severity: "problem", kind, message };
}

export function warning(kind: WarningKind, message: string): Finding {
  return { severity: "warning", kind, message };
}

/** Keeps one of each repeated finding, and says how often it came. */
export function condense(findings: Finding[]): Finding[] {
  const counts = new Map<string, { finding: Finding; count: number }>();
  for (const finding of findings) {
    const key = `${finding.kind} ${finding.message}`;
    counts.set(key, { finding, count: (counts.get(key)?.count ?? 0) + 1 });
  }
  return [...counts.values()].map(({ finding, count }) =>
    count > 1 ? { ...finding, message: `${finding.message} (${count} times)` } : finding,
  );
}

/** Returns a text that is the same for two findings if they say the same about the same item. */
export function findingKey({ itemId, kind, message }: ItemFinding): string {
  return `${itemId} ${kind} ${message}`;
}
