import type { ProblemKind, StopKind } from "./kinds.ts";

/** The run cannot start or go on. The message says how to mend it; the command ends with exit code 2. */
export class Stop extends Error {
  readonly kind: StopKind;

  constructor(kind: StopKind, message: string, options?: ErrorOptions) {
    super(message, options);
    this.kind = kind;
  }
}

/** The user asked the run to end. */
export class Interrupted extends Error {
  constructor() {
    super("Interrupted. Progress is saved: run the same command again to go on.");
  }
}

/** One card, folder or file failed. The run records a problem for it and goes on with the others. */
export class ItemFailure extends Error {
  readonly kind: ProblemKind;

  constructor(kind: ProblemKind, message: string, options?: ErrorOptions) {
    super(message, options);
    this.kind = kind;
  }
}

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // fetch says only "fetch failed" and keeps the reason in `cause`.
  if (error instanceof TypeError && error.cause instanceof Error) return messageOf(error.cause);
  return error.message || codeOf(error) || error.name;
}

export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : "";
}

/** Tells whether an error is a failure of this machine's disk, which no retry and no other card would escape. */
export function isDiskError(error: unknown): boolean {
  return /^(ENOSPC|EDQUOT|EFBIG|EROFS|EIO|SQLITE_.*)$/.test(codeOf(error));
}

/** Tells whether an error ends the whole run, so that no handler of a single card's failure may swallow it. */
export function endsRun(error: unknown): boolean {
  return error instanceof Stop || error instanceof Interrupted || isDiskError(error);
}

type ErrorClass<E> = new (...args: never[]) => E;

/** For `catch`: handles an error of this class, and throws any other again. */
export function on<E extends Error, T>(expected: ErrorClass<E>, handle: (error: E) => T): (error: unknown) => T {
  return (error) => {
    if (error instanceof expected) return handle(error);
    throw error;
  };
}

/** For `catch`: makes undefined of an error of these classes, and throws any other again. */
export function ignoring(...expected: ErrorClass<Error>[]): (error: unknown) => undefined {
  return (error) => {
    if (!expected.some((each) => error instanceof each)) throw error;
  };
}

/** Returns the result, or else the failure, so that the caller can name what was refused. */
export function orFailure<T>(work: Promise<T>): Promise<T | ItemFailure> {
  return work.catch(on(ItemFailure, (failure) => failure));
}
