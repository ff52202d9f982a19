import { plural } from "../../core/text/text.ts";
import { type Rewriting, rewriteLinks } from "../../operations/rewrite-links.ts";
import { explainStorageError, openState, requireStateFile } from "../../state/index.ts";
import { answer } from "../output/finish.ts";
import { noticeLines } from "../output/notice-lines.ts";
import { stripControls } from "../output/terminal.ts";
import type { CliFlags } from "./execute.ts";

function linesOf({ files, warnings, problems }: Rewriting, write: boolean): string[] {
  const count = files.reduce((sum, { links }) => sum + links.length, 0);
  const addresses = plural(count, "address", "addresses");
  const replaced = files.flatMap(({ path, links }) =>
    links.map(({ line, from, to }) => stripControls(`${path}, line ${line}: ${from} → ${to}`)),
  );
  return [
    ...(write ? [] : replaced),
    ...noticeLines({ warnings, problems }, true),
    "",
    write
      ? `Replaced ${addresses}, in ${plural(files.filter(({ written }) => written).length, "file")}.`
      : `Nothing was changed. --write replaces ${addresses}.`,
  ];
}

export function showRewriting(paths: readonly string[], flags: CliFlags & { write?: boolean }): void {
  const { state: path = "migrations.db", write = false } = flags;
  requireStateFile(path);
  const state = openState(path, "read");
  try {
    const outcome = rewriteLinks(state, paths, write);
    answer(flags, outcome, () => linesOf(outcome, write));
  } catch (error) {
    throw explainStorageError(error, path);
  } finally {
    state.close();
  }
}
