// A field that Guru leaves out, renames or retypes is no error anywhere else: the tool would just go on without it.

import type { z } from "zod";
import { formatCount } from "../../core/text/text.ts";
import type { GuruClient } from "../../extract/api/client.ts";
import {
  cardShape,
  collectionShape,
  folderShape,
  groupShape,
  memberShape,
  threadShape,
  whoamiShape,
} from "../../extract/api/schemas.ts";
import { ok, type Verdict, warn } from "./check.ts";

interface Expected {
  path: string;
  shape: z.ZodType<object>;
  /** Every reply has these. */
  always?: string;
  /** A reply may lack these, but hardly all do. */
  usually?: string;
  /** Nobody may be using these. */
  maybe?: string;
}

const EXPECTED = {
  account: { path: "/whoami", shape: whoamiShape, always: "team" },
  collections: { path: "/collections", shape: collectionShape, always: "name slug", usually: "homeBoardSlug cards" },
  cards: {
    path: "/search/query",
    shape: cardShape,
    always: "preferredPhrase content slug collection shareStatus dateCreated lastModified",
    usually: "owner verifiers verificationState",
    maybe: "boards tags lastVerified nextVerificationDate verificationInterval",
  },
  "single cards": { path: "/cards", shape: cardShape, always: "preferredPhrase content slug collection shareStatus" },
  folders: { path: "/folders", shape: folderShape, always: "title slug", maybe: "description" },
  "entries of folders": { path: "/folders/items", shape: folderShape, always: "type" },
  "groups of collections": { path: "/collections/groups", shape: groupShape, always: "id name" },
  members: { path: "/members", shape: memberShape, usually: "user" },
  comments: {
    path: "/comments",
    shape: threadShape,
    always: "card",
    usually: "content owner dateCreated totalReplies",
  },
} satisfies Record<string, Expected>;

type Sort = keyof typeof EXPECTED;

function namesIn(list = ""): string[] {
  return list.split(" ").filter(Boolean);
}

/** Counts, of the replies that it is shown, those that lack each field. A field of another type is lacking too. */
export class FieldCount {
  readonly #counts = new Map<Sort, { replies: number; lacking: Map<string, { count: number; example: unknown }> }>();

  add(sort: Sort, replies: readonly unknown[]): void {
    const { shape, always, usually, maybe }: Expected = EXPECTED[sort];
    const counted = this.#counts.get(sort) ?? { replies: 0, lacking: new Map() };
    this.#counts.set(sort, counted);
    for (const example of replies) {
      counted.replies++;
      const given = new Map(Object.entries(shape.safeParse(example).data ?? {}));
      for (const field of [always, usually, maybe].flatMap(namesIn))
        if (given.get(field) === undefined)
          counted.lacking.set(field, { count: (counted.lacking.get(field)?.count ?? 0) + 1, example });
    }
  }

  verdict(guru: GuruClient): Verdict {
    const missed: string[] = [];
    const unused: string[] = [];
    for (const [sort, { replies, lacking }] of this.#counts) {
      const { path, always, maybe }: Expected = EXPECTED[sort];
      for (const [field, { count, example }] of lacking) {
        if (count < replies && !namesIn(always).includes(field)) continue;
        if (namesIn(maybe).includes(field)) unused.push(`"${field}" of ${sort}`);
        else {
          missed.push(`"${field}" in ${formatCount(count)} of ${formatCount(replies)} ${sort}`);
          guru.noteSurprise(`${sort} lack ${field}`, path, example);
        }
      }
    }
    const rest = unused.length > 0 ? ` No reply has ${unused.join(", ")}, which is right if you do not use them.` : "";
    if (missed.length === 0) return ok(`The fields that this tool relies on have come.${rest}`);
    return warn(
      `Guru left out ${missed.join(", ")}. What they hold may not come over. If Guru's app shows it, report this with "doctor --bundle bundle.json".${rest}`,
    );
  }
}
