import type { Run } from "../run.ts";
import { cycleBreakers, type Job, spread } from "./order.ts";

export interface Task {
  job: Job;
  step: "create" | "finish";
  /** Lower goes first. */
  rank: number;
  /** The ids whose creation it waits for. */
  waits: Set<string>;
}

/** Folders open the way for everything else. A begun page is finished next, and long pages are not left for the end. */
function compare(a: Job, b: Job): number {
  if (a.container || b.container) return Number(b.container) - Number(a.container);
  return Math.floor(Math.log2(b.cost)) - Math.floor(Math.log2(a.cost)) || spread(a.index) - spread(b.index);
}

/**
 * Decides what is written next. A page is created after its parent and, so that it never needs a second request for
 * a link, after its link targets. One that cannot wait is created up to its first such link, and finished later.
 */
export class Schedule {
  /** The jobs in about the order in which they will start. */
  readonly jobs: Job[];
  readonly #coming: Set<string>;
  readonly #waiters = new Map<string, Task[]>();
  /** Sorted, with the next one last. */
  readonly #ready: Task[] = [];
  readonly #hurried: Task[];
  #left = 0;

  constructor(jobs: readonly Job[]) {
    this.jobs = jobs.toSorted(compare);
    this.#coming = new Set(jobs.filter((job) => job.create).map((job) => job.id));
    const breakers = cycleBreakers(jobs);
    const tasks = this.jobs.flatMap((job, index): Task[] => {
      const targets = job.container ? [] : job.targets;
      const finish = this.#task(job, "finish", jobs.length + index, [job.id, ...targets]);
      if (!job.create) return [finish];
      const rank = job.container ? index : (breakers.has(job.id) ? 2 : 3) * jobs.length + index;
      return [this.#task(job, "create", rank, [job.parent ?? "", ...(breakers.has(job.id) ? [] : targets)]), finish];
    });
    for (const task of tasks.toReversed()) if (task.waits.size === 0) this.#ready.push(task);
    this.#ready.sort((a, b) => b.rank - a.rank);
    this.#hurried = tasks.filter(
      ({ step, job, waits }) => step === "create" && waits.size > 0 && this.#holdsUpOthers(job),
    );
  }

  #task(job: Job, step: Task["step"], rank: number, after: string[]): Task {
    const task = { job, step, rank, waits: new Set(after.filter((id) => this.#coming.has(id))) };
    for (const id of task.waits) {
      const waiters = this.#waiters.get(id) ?? [];
      this.#waiters.set(id, waiters);
      waiters.push(task);
    }
    this.#left++;
    return task;
  }

  #holdsUpOthers(job: Job): boolean {
    return !job.container && (this.#waiters.get(job.id) ?? []).some((task) => task.job !== job);
  }

  #release(task: Task): void {
    const index = this.#ready.findLastIndex(({ rank }) => rank > task.rank);
    this.#ready.splice(index + 1, 0, task);
  }

  get finished(): boolean {
    return this.#left === 0;
  }

  /** Whether this run has yet to create the item's page. */
  isComing(id: string): boolean {
    return this.#coming.has(id);
  }

  take(): Task | undefined {
    return this.#ready.pop();
  }

  /** Called for a task that failed too: what waited for it goes on without it. */
  done({ job, step }: Task): void {
    this.#left--;
    if (step !== "create") return;
    this.#coming.delete(job.id);
    for (const task of this.#waiters.get(job.id) ?? []) {
      if (task.waits.delete(job.id) && task.waits.size === 0) this.#release(task);
    }
    this.#waiters.delete(job.id);
  }

  /** Stops one page from waiting for its link targets. It costs a request, so it is for a budget that lies idle. */
  hurry(): void {
    const task = this.#hurried.find(({ job, waits }) => waits.size > 0 && !waits.has(job.parent ?? ""));
    if (!task) return;
    task.waits.clear();
    this.#release(task);
  }
}

/** Runs the tasks with a number of workers. `isIdle` tells whether requests could be sent and none is waiting. */
export async function runSchedule(
  { signal, abort }: Pick<Run, "signal" | "abort">,
  schedule: Schedule,
  { workers, isIdle }: { workers: number; isIdle: () => boolean },
  work: (task: Task) => Promise<void>,
): Promise<void> {
  let running = 0;
  await new Promise<void>((resolve) => {
    const dispatch = (): void => {
      while (running < workers && !signal.aborted) {
        const task = schedule.take();
        if (!task) break;
        running++;
        void work(task)
          .catch(abort)
          .then(() => {
            running--;
            schedule.done(task);
            dispatch();
          });
      }
      if (running > 0) return;
      clearInterval(timer);
      resolve();
    };
    const timer = setInterval(() => {
      if (running >= workers || !isIdle()) return;
      schedule.hurry();
      dispatch();
    }, 25);
    dispatch();
  });
  signal.throwIfAborted();
  if (!schedule.finished) throw new Error("Pages are left that wait for each other.");
}
