// The log is meant to be passed on. So no text of the user's gets into it: an entry has numbers, ids, and words of this
// tool or of a service's protocol. Whatever comes from outside goes through `shapes.ts` first.

import { appendFileSync, existsSync, readFileSync, renameSync, statSync } from "node:fs";
import { Interrupted, ItemFailure, Stop } from "./errors.ts";
import { tally } from "./group.ts";
import { faultShape, idShape, pathShape, replyShape, wordShape } from "./shapes.ts";
import { VERSION } from "./version.ts";

export type Service = "Guru" | "Notion" | "S3" | "webhook";

/** A full log takes the place of the one before it, so the two have twice this size at most. */
export const MOST_LOG_BYTES = 4 * 2 ** 20;
const MOST_FINDINGS = 500;

interface LoggedRequest {
  method: string;
  url: string;
  /** When it was sent, by `performance.now()`. */
  sentAt: number;
  status?: number | undefined;
  /** It got no answer, for this reason. */
  fault?: unknown;
  requestId?: unknown;
  /** The service's name for its refusal, and the part of the request that it is about. */
  code?: unknown;
  field?: string | undefined;
}

type Found = { kind: string; cardId?: string; folderId?: string; collectionId?: string };

function countByKind(found: readonly Found[]): Record<string, number> {
  return Object.fromEntries(tally(found.map(({ kind }) => kind)));
}

/** Appends to the log, one JSON object a line. A log that cannot be written never fails a run. */
export class Log {
  readonly path: string;
  readonly #start: object;
  #hasStarted = false;
  readonly #surprises = new Set<string>();

  /** `flags` are names without their values. */
  constructor(path: string, command: string | undefined, flags: readonly string[]) {
    this.path = path;
    this.#start = { event: "start", command, flags, version: VERSION, node: process.version };
  }

  #write(entry: object): void {
    if (!this.#hasStarted) {
      this.#hasStarted = true;
      this.#write(this.#start);
    }
    const line = `${JSON.stringify({ at: new Date().toISOString(), ...entry })}\n`;
    try {
      const size = statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
      if (size + line.length > MOST_LOG_BYTES) renameSync(this.path, `${this.path}.1`);
      appendFileSync(this.path, line, { mode: 0o600 });
    } catch {}
  }

  request(service: Service, { method, url, sentAt, status, fault, requestId, code, field }: LoggedRequest): void {
    this.#write({
      event: "request",
      service,
      method,
      path: pathShape(url),
      status,
      ms: Math.round(performance.now() - sentAt),
      fault: fault === undefined ? undefined : faultShape(fault),
      requestId: idShape(requestId),
      code: wordShape(code),
      field,
    });
  }

  retry(service: Service, failures: number): void {
    this.#write({ event: "retry", service, failures });
  }

  /** Notes, once a run, a reply that is not as this tool assumes. `what` is in the tool's own words. */
  surprise(service: Service, what: string, { url, reply }: { url?: string; reply?: unknown } = {}): void {
    const key = `${service} ${what} ${url && pathShape(url).replace(/[0-9a-f-]{32,}/g, "")}`;
    if (this.#surprises.has(key)) return;
    this.#surprises.add(key);
    const shape = reply === undefined ? undefined : replyShape(reply);
    this.#write({ event: "surprise", service, what, path: url && pathShape(url), shape });
  }

  /** Ends a run with what it has found. The next entry begins another. */
  end({ problems = [], warnings = [] }: { problems?: Found[]; warnings?: Found[] }, error?: unknown): void {
    for (const [severity, found] of Object.entries({ problem: problems, warning: warnings }))
      for (const { kind, cardId, folderId, collectionId } of found.slice(0, MOST_FINDINGS))
        this.#write({ event: "finding", severity, kind, id: idShape(cardId ?? folderId ?? collectionId) });
    const isKnown = error instanceof Stop || error instanceof ItemFailure;
    const stop = isKnown ? error.kind : error instanceof Interrupted ? "interrupted" : undefined;
    if (error !== undefined && !stop) this.fault(error);
    this.#write({ event: "end", stop, problems: countByKind(problems), warnings: countByKind(warnings) });
    this.#hasStarted = false;
    this.#surprises.clear();
  }

  /** Notes an error in this tool, with the places in its source. */
  fault(error: unknown): void {
    const stack = (error instanceof Error && error.stack?.replace(error.message, "")) || "";
    const places = stack.matchAll(/^ +at .*\/(?:dist|src)\/([\w/-]+\.[jt]s:\d+)/gm);
    this.#write({ event: "fault", fault: faultShape(error), places: [...places].map(([, place]) => place) });
  }

  /** Returns the lines of this log and of the one before it, the oldest first. */
  lines(): string[] {
    return [`${this.path}.1`, this.path].filter(existsSync).flatMap((path) => readFileSync(path, "utf8").split("\n"));
  }
}
