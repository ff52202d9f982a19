// These functions give the form of what came from outside, without its content.
//
//   /api/v1/groups/ann@acme.example/members?token=abc      /api/v1/groups/:id/members?token
//   { "title": "Refunds", "tags": [{ "id": 7 }] }          { "title": "string", "tags": [{ "id": "number" }] }

import { codeOf } from "./errors.ts";

/** The fixed parts of the addresses that this tool asks for. Any other part may be somebody's name. */
const PATH_WORDS = new Set(
  `api v1 whoami collections groups members folders items permissions search query cardmgr cards extended versions
  collaborators comments replies teams stats tagcategories templates drafts pagedrafts announcements delegated users
  pages nested files view gt me blocks children markdown move properties databases data_sources views file_uploads send
  complete webhook health`.split(/\s+/),
);

/** A key such as `preferredPhrase` or `next_cursor` is a program's. A single word may be anybody's, but for these. */
const COMPOUND_KEY = /^(?=.{3,40}$)[a-z]+([A-Z][a-z]+|_[a-z]+)+$/;
const PLAIN_KEYS = new Set(
  `id type object name title slug content description collection boards tags owner verifiers user group team email role
  status archived home attachments version card value data results message messages error code count total next url
  properties parent`.split(/\s+/),
);
/** People choose the keys of the objects under these. */
const NAMED_BY_PEOPLE = /properties$|attributes$/i;
/** These tell one kind of thing from another. */
const TELLING = /^(type|object|tokenType|eventType|shareStatus)$/;
const DEEPEST = 8;
const MOST_KEYS = 60;

export function idShape(value: unknown): string | undefined {
  return typeof value === "string" && /^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$/i.test(value) ? value : undefined;
}

/** Returns a value only if it has the form of a protocol's constant, such as `rate_limited` or `NoSuchBucket`. */
export function wordShape(value: unknown): string | undefined {
  return typeof value === "string" && /^[A-Za-z][A-Za-z_]{0,39}$/.test(value) ? value : undefined;
}

export function pathShape(url: string): string {
  if (!URL.canParse(url, "http://localhost")) return "/:id";
  const { pathname, searchParams } = new URL(url, "http://localhost");
  const path = pathname.replace(/[^/]+/g, (part) => (PATH_WORDS.has(part) ? part : (idShape(part) ?? ":id")));
  const names = [...searchParams.keys()].flatMap((name) => wordShape(name) ?? []);
  return names.length > 0 ? `${path}?${names.join("&")}` : path;
}

/** An error's message may quote anything, so only its code or its class is told. */
export function faultShape(error: unknown): string {
  const cause = error instanceof Error ? error.cause : undefined;
  return wordShape(codeOf(error) || codeOf(cause) || (error instanceof Error && error.name)) ?? "Error";
}

export function replyShape(value: unknown, key = "", depth = 0): unknown {
  if (typeof value === "string") return (TELLING.test(key) && /^([a-z_-]+|[A-Z_]+)$/.test(value) && value) || "string";
  if (typeof value !== "object" || value === null) return value === null ? "null" : typeof value;
  if (depth >= DEEPEST) return "…";
  if (Array.isArray(value)) {
    const shapes = value.slice(0, 50).map((entry) => replyShape(entry, key, depth + 1));
    return [...new Map(shapes.map((shape) => [JSON.stringify(shape), shape])).values()].slice(0, 3);
  }
  const isOwnKey = (name: string): boolean =>
    !NAMED_BY_PEOPLE.test(key) && (COMPOUND_KEY.test(name) || PLAIN_KEYS.has(name) || PATH_WORDS.has(name));
  return Object.fromEntries(
    Object.entries(value)
      .slice(0, MOST_KEYS)
      .map(([name, field], index) =>
        isOwnKey(name)
          ? [name, replyShape(field, name, depth + 1)]
          : [`key ${index + 1}`, replyShape(field, "", depth + 1)],
      ),
  );
}
