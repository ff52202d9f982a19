import type { Log } from "../../core/log.ts";
import type { Hints } from "./pending-changes.ts";
import type { WebhookHandlers } from "./server.ts";

const REFUSALS: Record<number, string> = {
  400: "it is no JSON. Everything is read again",
  401: "it lacks the secret. Guru has to be given the address with ?secret=",
  404: "its path is not /webhook",
  405: "it is no POST",
  413: "it is too large. Everything is read again",
};

/** Anybody may knock, so each refusal is told no more often than this, and cannot flood the screen or the log. */
const REPEAT_MS = 60_000;

/** Turns deliveries into hints, and tells of those that are refused or not understood. */
export function handlersFor(hints: Hints, log: Log, info: (line: string) => void): WebhookHandlers {
  const toldAt = new Map<number, number>();
  return {
    onDelivery(body) {
      if (hints.addDelivery(body) || body === undefined) return;
      log.surprise("webhook", "a delivery without an event", { reply: body });
      info("A webhook came with no event that is known, so everything is read again.");
    },
    onAnswer({ method = "", url = "" }, status) {
      const [why, now] = [REFUSALS[status], performance.now()];
      if (why && now - (toldAt.get(status) ?? Number.NEGATIVE_INFINITY) < REPEAT_MS) return;
      toldAt.set(status, now);
      log.request("webhook", { method, url: url.replace(/\?.*/s, ""), status, sentAt: now });
      if (why) info(`A webhook was refused with ${status}: ${why}.`);
    },
  };
}
