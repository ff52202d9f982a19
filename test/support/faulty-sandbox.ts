import { Sandbox } from "../../src/sandbox/notion/index.ts";
import { ApiError, errorResponse } from "../../src/sandbox/notion/refusal.ts";
import { routeOf } from "../../src/sandbox/notion/route.ts";

/** A call is one request, as the sandbox saw it. */
export interface Call {
  /** The route reads like `PATCH blocks/:id/children`. */
  route: string;
  /** The id in its path, if that has one. */
  id: string;
  writes: boolean;
  /** A JSON body, as it was sent. */
  text: string;
  status?: number;
}

/** A fault says how to fail a request. */
export interface Fault {
  /** The request gets this status, or its connection breaks or stays silent. */
  outcome: number | "dropped" | "silent";
  /** The write is saved all the same: at once if this is true, or after this many milliseconds. */
  saved?: boolean | number;
  /** The answer is a web page, like those of the firewall and the gateways. */
  html?: boolean;
  message?: string;
  data?: Record<string, string>;
}

const CODES: Record<number, string> = {
  401: "unauthorized",
  403: "restricted_resource",
  404: "object_not_found",
  409: "conflict_error",
  429: "rate_limited",
  500: "internal_server_error",
  502: "bad_gateway",
  503: "service_unavailable",
  504: "gateway_timeout",
  529: "service_overload",
};

async function faultResponse({ outcome, html, message, data }: Fault, signal?: AbortSignal | null): Promise<Response> {
  if (outcome === "dropped") throw new TypeError("fetch failed", { cause: new Error("other side closed") });
  if (outcome === "silent") {
    // A deadline that has passed already fires no event.
    signal?.throwIfAborted();
    return new Promise((_, reject) => signal?.addEventListener("abort", () => reject(signal.reason)));
  }
  if (!html)
    return errorResponse(
      new ApiError(outcome, CODES[outcome] ?? "validation_error", message ?? "Something went wrong.", data),
    );
  return new Response("<!DOCTYPE html><title>Blocked</title>", {
    status: outcome,
    headers: { "content-type": "text/html", "cf-ray": "91a2b3c4d5e6f708-AMS" },
  });
}

/**
 * Returns a rate limit like Notion's: so many requests in each fixed window, and a 429 with the time left for any more.
 */
export function rateWindow(requests: number, windowMs: number): () => Fault | undefined {
  let [end, used] = [0, 0];
  return () => {
    if (Date.now() >= end) [end, used] = [Date.now() + windowMs, 0];
    if (++used <= requests) return undefined;
    return {
      outcome: 429,
      data: {
        rate_limit_reason: "public_api_request_rate_limit",
        retry_after: String(Math.ceil((end - Date.now()) / 1000)),
      },
    };
  };
}

/** A sandbox that fails on demand. */
export class FaultySandbox extends Sandbox {
  /** Sees each request first, and may have it fail. */
  intercept: (call: Call) => Fault | undefined = () => undefined;

  override async answer(url: URL, init: RequestInit): Promise<Response> {
    const { route, id } = routeOf(url, init.method);
    const writes = !route.startsWith("GET") && !route.endsWith("/query");
    const call: Call = { route, id, writes, text: typeof init.body === "string" ? init.body : "" };
    const handle = () => super.answer(url, init);
    const fault = this.intercept(call);
    if (fault?.saved === true) await handle();
    else if (fault?.saved) setTimeout(handle, fault.saved);
    const response = await (fault ? faultResponse(fault, init.signal) : handle());
    call.status = response.status;
    return response;
  }
}
