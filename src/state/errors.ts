import { createRequire } from "node:module";
import { sep } from "node:path";
import { codeOf, messageOf, Stop } from "../core/errors.ts";
import type { StopKind } from "../core/kinds.ts";

/** The folder whose `node_modules` holds the SQLite binding. It is not this package's, if that is a dependency. */
function installFolder(): string {
  const entry = createRequire(import.meta.url).resolve("better-sqlite3");
  return entry.slice(0, entry.lastIndexOf(`${sep}node_modules${sep}`));
}

/**
 * Returns a `Stop` that says what a failure of the disk or of SQLite means for the user, and any other error as it is.
 */
export function explainStorageError(error: unknown, path: string): unknown {
  const code = codeOf(error);
  const stop = (kind: StopKind, message: string): Stop => new Stop(kind, message, { cause: error });
  if (/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL)/.test(code)) {
    return stop(
      "disk-full",
      `The disk that holds ${path} is full. Free some space and run the command again: it resumes.`,
    );
  }
  if (
    code === "ERR_DLOPEN_FAILED" ||
    /^(Could not locate the bindings file|Cannot find module .*better_sqlite3)/.test(messageOf(error))
  ) {
    return stop(
      "sqlite-binding",
      `The SQLite binding was built for another version of Node or another machine, or not at all, and Node ${process.version} ` +
        `cannot load it. Run "npm rebuild better-sqlite3" in ${installFolder()}, and then this command again.`,
    );
  }
  // SQLite reports one kind of damaged header with the code of a faulty query.
  if (
    /^SQLITE_(CORRUPT|NOTADB)/.test(code) ||
    (code === "SQLITE_ERROR" && messageOf(error) === "unsupported file format")
  ) {
    return stop(
      "state-damaged",
      `${path} is damaged or is not a state file (${messageOf(error)}). Restore it from a backup, or move it away ` +
        'and run "migrate --adopt" with the collections and filters of the earlier runs. That takes over the pages that are in Notion already.',
    );
  }
  if (/^(SQLITE_(IOERR|CANTOPEN|READONLY|PERM)|EIO|EROFS|EACCES|EISDIR|ENOTDIR|EEXIST|EPERM)/.test(code)) {
    return stop(
      "state-unwritable",
      `Cannot write ${path} or the files beside it (${messageOf(error)}). Check the permissions, and whether the ` +
        "disk is full, then run the command again.",
    );
  }
  if (/^SQLITE_(ERROR|CONSTRAINT|MISMATCH|RANGE|MISUSE)/.test(code)) {
    return stop(
      "internal-error",
      `A query of guru-to-notion failed (${messageOf(error)}). Keep ${path} as it is, and please report this, with ` +
        'the file that "doctor --bundle bundle.json" writes.',
    );
  }
  return error;
}
