import { comparableUrl, treeKey, withoutTitles } from "../core/blocks/likeness.ts";
import type { Block } from "../core/blocks/model.ts";
import { canonicalText, signature } from "../core/blocks/signature.ts";
import { flatten, ownText, plainText, spansOf } from "../core/blocks/tree.ts";
import { digest } from "../core/digest.ts";
import { type Finding, problem, warning } from "../core/model/findings.ts";
import { plural, quote } from "../core/text/text.ts";
import { type Edit, nameOfBlock } from "../pages/reconcile/index.ts";
import type { Judgement } from "./judge.ts";

const MOST_SHOWN = 5;

/** Returns both texts from a little before the first place where they differ. */
function fromDifference(actual: string, expected: string): [string, string] {
  let at = 0;
  while (at < actual.length && actual[at] === expected[at]) at++;
  const from = at > 30 ? expected.lastIndexOf(" ", at - 15) + 1 : 0;
  const show = (text: string): string => quote((from > 0 ? "…" : "") + text.slice(from));
  return [show(actual), show(expected)];
}

function changed(actual: Block, expected: Block): Finding {
  const [actualSpans, expectedSpans] = [spansOf(actual), spansOf(expected)];
  // A mention shows its page's title, whatever label the card has.
  const hasSameText = ownText(withoutTitles(actual)) === ownText(withoutTitles(expected));
  for (const [index, spans] of hasSameText ? [] : expectedSpans.entries()) {
    const [has, should] = [canonicalText(plainText(actualSpans[index] ?? [])), canonicalText(plainText(spans))];
    if (has === should) continue;
    const [reads, inGuru] = fromDifference(has, should);
    return problem(
      "text-differs",
      `${expected.type === "table_row" ? `Cell ${index + 1} of a table row` : "The text"} reads ${reads} in Notion, and ${inGuru} in Guru.`,
    );
  }
  const urls = (block: Block): string[] => [
    ...new Set(
      spansOf(block)
        .flat()
        .flatMap(({ url }) => (url ? [comparableUrl(url)] : [])),
    ),
  ];
  const [has, should] = [urls(actual), urls(expected)];
  const [lost, other] = [should.find((url) => !has.includes(url)), has.find((url) => !should.includes(url))];
  if (lost || other)
    return problem(
      "link-differs",
      `A link in ${nameOfBlock(expected)} leads to ${other ?? "nothing"}, and should lead to ${lost ?? "nothing"}.`,
    );
  return problem("formatting-differs", `The formatting of ${nameOfBlock(expected)} differs.`);
}

export function describeEdits(edits: readonly Edit[]): Finding[] {
  const surplus = new Set(
    flatten(edits.flatMap((edit) => (edit.kind === "remove" ? [edit.actual.block] : []))).map(signature),
  );
  const lacking = new Set(flatten(edits.flatMap((edit) => (edit.kind === "insert" ? edit.blocks : []))).map(signature));
  const describe = (edit: Edit): Finding[] => {
    if (edit.kind === "update" || edit.kind === "relink") return [changed(edit.actual.block, edit.block)];
    if (edit.kind === "remove") {
      return lacking.has(signature(edit.actual.block))
        ? []
        : [problem("block-added", `Notion has ${nameOfBlock(edit.actual.block)}, which is not in Guru.`)];
    }
    return edit.blocks.map((block) => {
      if (surplus.has(signature(block)))
        return problem("nesting-differs", `Notion has ${nameOfBlock(block)} in another place, or at another depth.`);
      return problem(
        "file" in block ? "file-differs" : "block-missing",
        `Notion lacks ${nameOfBlock(block)}${"file" in block ? ", or has other bytes for it" : ""}.`,
      );
    });
  };
  const findings = edits.flatMap((edit) =>
    describe(edit).map((finding, index) => {
      const block = edit.kind === "insert" ? edit.blocks[index] : edit.actual.block;
      // A message quotes only the start of a text, and accepting it must not cover a later change of the rest.
      return { ...finding, key: digest(block && treeKey(withoutTitles(block))) };
    }),
  );
  const more = findings.length - MOST_SHOWN;
  return more > 1
    ? [
        ...findings.slice(0, MOST_SHOWN),
        problem("more-differences", `The page has ${plural(more, "more difference")}.`, {
          key: digest(findings.map(({ key }) => key)),
        }),
      ]
    : findings;
}

/** Returns the warnings about the differences that a judgement has let pass. */
export function describeAccepted({ hasKept, storedAs }: Judgement<unknown>): Finding[] {
  const [[sent, stored] = [], ...more] = storedAs;
  const [reads, inGuru] = fromDifference(stored ?? "", sent ?? "");
  const others = more.length > 0 ? ` It changed ${plural(more.length, "more text")} in such ways.` : "";
  return [
    ...(hasKept ? [warning("edit-kept", "Its page differs from the card, and was accepted so with --keep.")] : []),
    ...(sent === undefined ? [] : [warning("changed-in-storing", `Notion has stored ${inGuru} as ${reads}.${others}`)]),
  ];
}
