import { linkedItemId } from "../plan/links.ts";
import type { Outline } from "../plan/outline.ts";
import type { Synced } from "../plan/targets.ts";
import type { State } from "../state/index.ts";

export interface Job {
  id: string;
  /** False if the page exists and only its content is due. */
  create: boolean;
  container: boolean;
  /** The item whose page has to exist first. */
  parent: string | undefined;
  /** The items that it links to. */
  targets: string[];
  /**
   * A folder that links to cards whose page is elsewhere has all its items here, since the links are placed among them.
   */
  linksAmong: string[] | undefined;
  files: number;
  /** This says about how many requests it takes. */
  cost: number;
  index: number;
}

/** `perFile` is the number of requests that a file takes. */
export function jobsFor(state: State, outline: Outline, items: readonly Synced[], perFile: number): Job[] {
  const { contents, files, pages } = state;
  const homes = [...outline.containers.values()].map(({ entries }) => entries.filter(({ link }) => !link));
  const indexes = new Map(homes.flatMap((entries) => entries.map(({ item }, index) => [item.id, index])));
  return items.map((item) => ({
    id: item.id,
    create: !pages.liveId(item.id),
    container: item.kind !== "card",
    parent: outline.homes.get(item.id),
    targets: [
      ...new Set(
        contents
          .links(item.id)
          .flatMap((link) => linkedItemId(state, { id: item.id, collectionId: item.unit }, link) ?? []),
      ),
    ],
    linksAmong: item.entries.some(({ link }) => link) ? item.entries.map((entry) => entry.item.id) : undefined,
    files: files.usesOf(item.id).length,
    cost: contents.chunks(item.id) + Math.round(perFile * files.usesOf(item.id).length),
    index: indexes.get(item.id) ?? 0,
  }));
}

/**
 * Returns the jobs that cannot wait for their link targets, because those wait for them. Each costs at most one more
 * request, so the search starts from the cards with the most links in and out: one of those breaks many cycles.
 */
export function cycleBreakers(jobs: readonly Job[]): Set<string> {
  const waiting = new Map(jobs.filter((job) => job.create && !job.container).map((job) => [job.id, job]));
  const linked = new Map<string, number>();
  for (const { targets } of waiting.values()) for (const id of targets) linked.set(id, (linked.get(id) ?? 0) + 1);
  const traffic = ({ id, targets }: Job): number => (linked.get(id) ?? 0) * targets.length;
  const breakers = new Set<string>();
  const [open, closed] = [new Set<string>(), new Set<string>()];
  for (const root of [...waiting.values()].sort((a, b) => traffic(b) - traffic(a))) {
    const stack = closed.has(root.id) ? [] : [{ job: root, next: 0 }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const { id, targets } = top.job;
      open.add(id);
      const targetId = breakers.has(id) ? undefined : targets[top.next++];
      const target = targetId === undefined ? undefined : waiting.get(targetId);
      if (targetId === undefined) {
        open.delete(id);
        closed.add(id);
        stack.pop();
      } else if (target && open.has(target.id)) breakers.add(target.id);
      else if (target && !closed.has(target.id)) stack.push({ job: target, next: 0 });
    }
  }
  return breakers;
}

/**
 * Returns a sort key that spreads indexes evenly, by mirroring their binary digits: 0 to 7 come as 0, 4, 2, 6, 1, 5, 3,
 * 7.
 */
export function spread(index: number): number {
  let fraction = 0;
  for (let [rest, digit] = [index, 0.5]; rest > 0; rest >>= 1, digit /= 2) fraction += (rest & 1) * digit;
  return fraction;
}
