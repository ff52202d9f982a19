// The schedule decides in which order pages are written, so that a link rarely costs a request of its own.
//
// Say a folder holds five new cards. A links to B, and B to C. D and E link to each other.
//
//   Task            Waits for         Sends
//   create folder   its collection    the folder's page
//   create C        the folder        all of C
//   create B        the folder, C     all of B, with its link to C's page
//   create A        the folder, B     all of A, with its link to B's page
//   create D        the folder        D up to its link, since D and E cannot both wait for each other
//   create E        the folder, D     all of E, with its link to D's page
//   finish D        D, E              the rest of D, with its link to E's page
//
// So five cards take six writes. Tasks that do not wait for each other, such as C and D, run at the same time.
// Every page has a `finish` task, which sends nothing if `create` could carry all of it.
// If a long chain leaves the rate limit unused, a card in it stops waiting, and is written in two parts as D is.

import type { Control } from "../core/net/concurrency.ts";
import { cycleBreakers, type Job, spread } from "./jobs.ts";

export interface Task {
  job: Job;
  /**
   * `create` makes the page with its first blocks, and `finish` sends the rest. `link` places a new folder's links.
   * `upload` sends a page's files ahead, when the rate limit would else go unused.
   */
  step: "create" | "finish" | "link" | "upload";
  /** A lower rank goes first. */
  rank: number;
  /** The task waits until these items have their page, and until its own files have come from Guru. */
  waits: Set<string>;
}

/**
 * Tasks that are ready go in this order. Whatever lets other pages start goes early, so that the end of a run is not
 * one long chain.
 */
const TURNS = { container: 0, begun: 1, breaker: 2, target: 3, deferred: 4, other: 5 } as const;

/** No more pages than this have their files sent ahead at a time, since those might expire before they are attached. */
const MOST_AHEAD = 40;

/**
 * Orders jobs so that folders come first, long pages before short ones, and pages of one size are spread over their
 * folders.
 */
function compare(a: Job, b: Job): number {
  if (a.container || b.container) return Number(b.container) - Number(a.container);
  return Math.floor(Math.log2(b.cost)) - Math.floor(Math.log2(a.cost)) || spread(a.index) - spread(b.index);
}

function filesOf(id: string): string {
  return `files of ${id}`;
}

export class Schedule {
  /** The jobs in about the order in which they will start. */
  readonly jobs: Job[];
  onReady: () => void = () => {};
  readonly #coming: Set<string>;
  readonly #waiters = new Map<string, Task[]>();
  /** These tasks wait for nothing. They are sorted, with the next one last. */
  readonly #ready: Task[];
  readonly #hurriable: Task[];
  /** These pages have files and have not begun, in the order of their turns. */
  readonly #uploadable: Set<Job>;
  /** These have not begun, and their files were sent ahead. */
  readonly #ahead = new Set<Job>();
  #left = 0;

  /** `downloading` are the jobs whose files are still to be fetched from Guru. */
  constructor(jobs: readonly Job[], downloading: ReadonlySet<string>) {
    this.jobs = jobs.toSorted(compare);
    this.#coming = new Set([
      ...jobs.filter((job) => job.create).map((job) => job.id),
      ...[...downloading].map(filesOf),
    ]);
    const breakers = cycleBreakers(jobs);
    const linked = new Set(
      jobs.flatMap(({ id, targets, container }) => (container ? [] : targets.filter((target) => target !== id))),
    );
    const tasks = this.jobs.flatMap((job, index): Task[] => {
      const rank = (turn: keyof typeof TURNS): number => TURNS[turn] * jobs.length + index;
      const [targets, isBreaker] = [job.container ? [] : job.targets, breakers.has(job.id)];
      const finish = this.#task(job, "finish", rank(job.create && !isBreaker ? "begun" : "deferred"), [
        job.id,
        ...targets,
      ]);
      if (!job.create) return [finish];
      const turn = job.container ? "container" : isBreaker ? "breaker" : linked.has(job.id) ? "target" : "other";
      const create = this.#task(job, "create", rank(turn), [
        ...(job.parent ? [job.parent] : []),
        ...(isBreaker ? [] : targets),
      ]);
      return [
        create,
        finish,
        ...(job.linksAmong ? [this.#task(job, "link", rank("begun"), [job.id, ...job.linksAmong])] : []),
      ];
    });
    this.#ready = tasks.filter(({ waits }) => waits.size === 0).sort((a, b) => b.rank - a.rank);
    this.#hurriable = tasks.filter(({ step, job }) => step === "create" && !job.container && linked.has(job.id));
    const withFiles = tasks.filter(({ step, job }) => step === "create" && job.files > 0);
    this.#uploadable = new Set(withFiles.sort((a, b) => a.rank - b.rank).map(({ job }) => job));
  }

  #task(job: Job, step: Task["step"], rank: number, after: string[]): Task {
    const task = { job, step, rank, waits: new Set([...after, filesOf(job.id)].filter((id) => this.#coming.has(id))) };
    for (const id of task.waits) {
      const waiters = this.#waiters.get(id) ?? [];
      this.#waiters.set(id, waiters);
      waiters.push(task);
    }
    this.#left++;
    return task;
  }

  #release(task: Task): void {
    this.#ready.splice(this.#ready.findLastIndex(({ rank }) => rank > task.rank) + 1, 0, task);
  }

  #arrived(id: string): void {
    this.#coming.delete(id);
    for (const task of this.#waiters.get(id) ?? [])
      if (task.waits.delete(id) && task.waits.size === 0) this.#release(task);
    this.#waiters.delete(id);
  }

  get finished(): boolean {
    return this.#left === 0;
  }

  /** Tells whether this run has yet to create the item's page. */
  isComing(id: string): boolean {
    return this.#coming.has(id);
  }

  take(): Task | undefined {
    const task = this.#ready.pop();
    if (task?.step === "create") for (const jobs of [this.#uploadable, this.#ahead]) jobs.delete(task.job);
    return task;
  }

  filesArrived(id: string): void {
    this.#arrived(filesOf(id));
    this.onReady();
  }

  /** Releases the tasks that waited for this one. If it failed, they go on without it. */
  done({ job, step }: Task): void {
    this.#left--;
    if (step === "create") this.#arrived(job.id);
  }

  #hasFiles({ id }: Job): boolean {
    return !this.#coming.has(filesOf(id));
  }

  /** Returns a task that sends the files of a page that has not begun. That costs no extra request. */
  takeUpload(): Task | undefined {
    for (const job of this.#ahead.size < MOST_AHEAD ? this.#uploadable : []) {
      if (!this.#hasFiles(job)) continue;
      this.#uploadable.delete(job);
      this.#ahead.add(job);
      return this.#task(job, "upload", 0, []);
    }
    return undefined;
  }

  /** Has a page stop waiting for its targets. That costs a request, since it is then written in two parts. */
  hurry(): void {
    const task = this.#hurriable.find(
      ({ job, waits }) => waits.size > 0 && !(job.parent && waits.has(job.parent)) && this.#hasFiles(job),
    );
    if (!task) return;
    task.waits.clear();
    this.#release(task);
  }
}

interface Pacing {
  workers: number;
  /** Tells whether requests could be sent and none is waiting. */
  isIdle(): boolean;
  /** Tells whether such a lull is worth an extra request. */
  mayHurry(): boolean;
}

export async function runSchedule(
  { signal, abort }: Pick<Control, "signal" | "abort">,
  schedule: Schedule,
  { workers, isIdle, mayHurry }: Pacing,
  work: (task: Task) => Promise<void>,
): Promise<void> {
  // Files that are sent ahead have workers of their own, since the pages' may all be waiting for Notion to import theirs.
  const running = { pages: 0, uploads: 0 };
  await new Promise<void>((resolve) => {
    const start = (task: Task): void => {
      const kind = task.step === "upload" ? "uploads" : "pages";
      running[kind]++;
      void work(task)
        .catch(abort)
        .then(() => {
          running[kind]--;
          schedule.done(task);
          dispatch();
        });
    };
    const dispatch = (): void => {
      while (running.pages < workers && !signal.aborted) {
        const task = schedule.take();
        if (!task) break;
        start(task);
      }
      if (running.pages + running.uploads > 0 || !(schedule.finished || signal.aborted)) return;
      clearInterval(timer);
      resolve();
    };
    const useIdleBudget = (): void => {
      const upload = schedule.takeUpload();
      if (upload) start(upload);
      else if (running.pages < workers && mayHurry()) schedule.hurry();
    };
    const timer = setInterval(() => {
      if (isIdle() && !signal.aborted) useIdleBudget();
      dispatch();
    }, 20);
    schedule.onReady = dispatch;
    dispatch();
  });
  signal.throwIfAborted();
}
