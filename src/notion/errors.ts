import { isHTTPResponseError } from "@notionhq/client";
import { ItemFailure, messageOf, Stop } from "../core/errors.ts";
import { FindingFailure } from "../core/model/findings.ts";
import { blockedPath } from "../core/net/blocked-path.ts";
import { retryAfterMs } from "../core/net/retry.ts";
import { parseJson, shorten } from "../core/text/text.ts";

/** Nothing was saved, and the same request will work later. */
export class RateLimited extends Error {
  readonly waitMs: number | undefined;

  constructor(message: string, waitMs: number | undefined) {
    super(message);
    this.waitMs = waitMs;
  }
}

/** A request met a passing fault. If it was a write, it may have been saved. */
export class UnknownOutcomeError extends Error {
  readonly status: number | undefined;

  /** The id of what was made, where Notion says that it was. */
  readonly savedId: string | undefined;

  constructor(message: string, status?: number, savedId?: unknown) {
    super(message);
    this.status = status;
    this.savedId = typeof savedId === "string" ? savedId : undefined;
  }
}

/** Notion, or the firewall in front of it, will not take this content. Nothing was saved. */
export class RejectedError extends ItemFailure {
  readonly byFirewall: boolean;

  constructor(message: string, byFirewall = false) {
    super("refused", message);
    this.byFirewall = byFirewall;
  }
}

/** The page or block is in the trash, deleted, or no longer shared. Notion's words for that are no part of the finding. */
export class NotFoundError extends FindingFailure {
  constructor(message: string) {
    super("trashed");
    this.message = message;
  }
}

/** One thing cannot be read, while Notion answers for others. */
export class UnreadableError extends ItemFailure {
  constructor(detail: string) {
    super(
      "notion-error",
      `Notion keeps failing to show it (${detail}), while other pages can be read. The next run tries again.`,
    );
  }
}

/** The connection lacks a capability. Callers that can do without it catch this. */
export class Forbidden extends Stop {
  constructor(message: string) {
    super(
      "notion-capability",
      `Notion does not allow this connection to do that (${message}). Give it the capabilities to read, update and ` +
        "insert content, in its settings at notion.so/developers/connections, and run the command again.",
    );
  }
}

export function blockedConnection(detail: string): Stop {
  return new Stop(
    "notion-blocked",
    `Notion is blocking requests from this connection or network (${detail}). Waiting does not help: ask Notion's ` +
      "support to lift the block, then run the same command again. It resumes where it stopped.",
  );
}

interface ErrorBody {
  code?: unknown;
  message?: string;
  additional_data?: Record<string, unknown>;
}

/** The SDK keeps `additional_data` only for the codes that it knows, so the body is read here. */
function parseBody(body: string): ErrorBody | undefined {
  const parsed = parseJson(body);
  return typeof parsed === "object" && parsed !== null ? parsed : undefined;
}

/** Returns what the log may say of a reply. A refusal's own words may quote a card, and so may a property's name. */
export function factsOfReply(
  { ok, headers }: Response,
  text: string,
): { requestId: unknown; code?: unknown; field?: string } {
  const requestId =
    headers.get("x-notion-request-id") ?? /"request_id":\s*"([^"]*)"\s*}\s*$/.exec(text.slice(-200))?.[1];
  const body = ok ? undefined : parseBody(text);
  const field = /\bbody(?:\.[a-z_]+\d?|\[\d+\])+/.exec(String(body?.message))?.[0].replace(/(\.properties).*/, "$1");
  return { requestId, code: body?.code, field };
}

/** Sorts whatever the SDK threw into the classes above. */
export function classify(error: unknown): Error {
  if (!isHTTPResponseError(error)) return blockedPath(error, "Notion") ?? new UnknownOutcomeError(messageOf(error));
  const { status } = error;
  const body = parseBody(error.body);
  const data = body?.additional_data ?? {};
  const message = shorten(String(body?.message ?? `HTTP ${status}`).replace(/\s+/g, " "), 300);
  const header = (name: string): string | null => (error.headers instanceof Headers ? error.headers.get(name) : null);
  if (data.rate_limit_reason === "public_api_request_blocked") return blockedConnection(message);
  if (status === 429 || status === 529) {
    return new RateLimited(message, retryAfterMs(header("retry-after") ?? String(data.retry_after ?? "")));
  }
  if (status === 401) {
    return new Stop(
      "notion-token",
      "Notion does not accept NOTION_TOKEN. Copy the token again from the connection's page at " +
        "notion.so/developers/connections into the environment or .env. A personal token may have expired.",
    );
  }
  if (status === 403 && !body)
    return new RejectedError(`blocked by Notion's firewall, Ray ID ${header("cf-ray") ?? "unknown"}`, true);
  if (status === 403 && data.block_limit) {
    return new Stop(
      "block-quota",
      "This Notion workspace has used up its free blocks: a Free plan with several members gets 1,000. Upgrade the " +
        "plan, then run the same command again. It resumes where it stopped.",
    );
  }
  if (status === 403) return new Forbidden(message);
  if (status === 404 || (status === 400 && /^Can't edit .*(archived|in (the )?trash|trashed)/.test(message)))
    return new NotFoundError(message);
  if (status === 408 || status === 409 || status >= 500)
    return new UnknownOutcomeError(`${status}: ${message}`, status, data.committed_resource_id);
  return new RejectedError(message);
}
