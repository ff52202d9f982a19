import { setImmediate } from "node:timers/promises";
import { type Fetch, NOTION_VERSION } from "../../notion/client.ts";
import { blockRoutes } from "./blocks.ts";
import { databaseRoutes } from "./databases.ts";
import { markdownRoutes } from "./markdown.ts";
import { pageRoutes } from "./pages.ts";
import { peopleRoutes } from "./people.ts";
import { ApiError, errorResponse } from "./refusal.ts";
import type { Routes } from "./route.ts";
import { routeOf } from "./route.ts";
import { Store } from "./store.ts";
import { uploadRoutes } from "./uploads.ts";

export const SANDBOX_PARENT = "2d4f6a8c-0e1b-8000-8000-000000000000";

export interface SandboxOptions {
  /** Only this token is accepted. If it is not set, any is. */
  token?: string;
  parentId?: string;
  uploadLimit?: number;
  /** Returns the bytes of a content again. Without this the sandbox keeps uploads in memory. */
  bytesOf?: (hash: string) => ReadableStream | undefined;
  /** Fetches the files that are imported by their address. Without it, every import is refused. */
  fetchImport?: Fetch;
  /** The blocks of this many pages are kept in memory, and the others on the disk. Without it, all are in memory. */
  pagesInMemory?: number;
}

const LARGEST_BODY = 500_000;

/**
 * The sandbox is a Notion workspace in this process, behind `fetch`. Where Notion's behaviour is not known it takes the
 * stricter reading.
 */
export class Sandbox {
  readonly store: Store;
  readonly parentId: string;
  readonly #options: SandboxOptions;
  readonly #routes: Routes;
  readonly #kept = new Map<string, Blob>();

  constructor(options: SandboxOptions = {}) {
    const { parentId = SANDBOX_PARENT, uploadLimit = 5 * 2 ** 30, bytesOf, fetchImport } = options;
    const keep = (hash: string, parts: Uint8Array[]): void => void this.#kept.set(hash, new Blob(parts));
    this.#options = options;
    this.store = new Store(options.pagesInMemory);
    const title = [{ text: { content: "Sandbox" } }];
    this.parentId = this.store.add(undefined, "child_page", { title }, 0, parentId).id;
    this.#routes = {
      ...peopleRoutes(this.store, uploadLimit),
      ...databaseRoutes(this.store),
      ...pageRoutes(this.store),
      ...blockRoutes(this.store),
      ...markdownRoutes(this.store),
      ...uploadRoutes(this.store, { uploadLimit, fetchImport, keep: bytesOf ? undefined : keep }),
    };
  }

  #storedFile(uploadId: string): Response {
    const hash = this.store.uploads.get(uploadId)?.hash;
    const bytes = hash && (this.#kept.get(hash) ?? this.#options.bytesOf?.(hash));
    return bytes ? new Response(bytes) : new Response(null, { status: 404 });
  }

  protected async answer(url: URL, init: RequestInit): Promise<Response> {
    const { route, ...ids } = routeOf(url, init.method);
    const text = typeof init.body === "string" ? init.body : "";
    const headers = new Headers(init.headers);
    const { token } = this.#options;
    try {
      if (token && headers.get("authorization") !== `Bearer ${token}`)
        throw new ApiError(401, "unauthorized", "API token is invalid.");
      if (headers.get("notion-version") !== NOTION_VERSION)
        throw new ApiError(400, "missing_version", "Notion-Version header failed validation.");
      if (Buffer.byteLength(text) > LARGEST_BODY)
        throw new ApiError(413, "validation_error", "Request body too large.");
      const handler = this.#routes[route];
      if (!handler) throw new ApiError(400, "invalid_request_url", "Invalid request URL.");
      const body: unknown = text ? JSON.parse(text) : (init.body ?? {});
      return Response.json(
        await handler({ ...ids, origin: url.origin, query: Object.fromEntries(url.searchParams), body }),
      );
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return errorResponse(error);
    }
  }

  readonly fetch = async (address: string, init: RequestInit = {}): Promise<Response> => {
    // This wait lets signals and timers in, as a real connection does.
    await setImmediate();
    this.store.shelf?.tidy();
    const url = new URL(address);
    const [, top, uploadId = ""] = url.pathname.split("/");
    return top === "files" ? this.#storedFile(uploadId) : this.answer(url, init);
  };
}
