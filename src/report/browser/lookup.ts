import { isUuid, parseGuruLink, refOf } from "../../core/model/guru-urls.ts";
import { percentDecode } from "../../core/text/text.ts";
import { type Found, search } from "./search.ts";
import type { WordIndex } from "./word-index.ts";

/** Returns what a pasted Guru address names, such as `card:<id>`, also if a mail program has wrapped it. */
function pastedRefs(text: string): string[] | undefined {
  const plain = /app\.getguru\.com%2f/i.test(text) ? percentDecode(text).replace(/&data=.*/s, "") : text;
  const [address] = /app\.getguru\.com[^\s<>|"]*/i.exec(plain) ?? [];
  return address ? (parseGuruLink(`https://${address.replace(/[).,;\]]+$/, "")}`)?.refs ?? []) : undefined;
}

/**
 * Returns the pages for what somebody has typed or pasted. Addresses and ids are not among the words of an index, and
 * find their one page when they are whole. `refs` has the names of each page.
 */
export async function lookUp(
  query: string,
  index: WordIndex,
  refs: readonly (readonly string[])[],
): Promise<Found & { isAddress: boolean }> {
  const [id, pasted] = [query.trim(), pastedRefs(query)];
  const wanted = pasted ?? (["card", "folder", "collection"] as const).map((kind) => refOf(kind, id));
  const page = wanted.map((ref) => refs.findIndex((own) => own.includes(ref))).find((each) => each >= 0);
  const isAddress = pasted !== undefined || isUuid(id) || page !== undefined;
  if (!isAddress) return { ...(await search(query, index)), isAddress };
  return { pages: page === undefined ? [] : [{ page, score: 1 }], words: new Set(), isAddress };
}
