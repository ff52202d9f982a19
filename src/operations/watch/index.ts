import { Interrupted, Stop } from "../../core/errors.ts";
import { hasTrait } from "../../core/kinds.ts";
import { sleep } from "../../core/net/sleep.ts";
import { type Extraction, extract, refreshCards } from "../../extract/index.ts";
import type { Run } from "../../run.ts";
import { pipeline } from "../pipeline.ts";
import type { Ending, Session } from "../session.ts";
import { handlersFor } from "./deliveries.ts";
import { Hints } from "./pending-changes.ts";
import { type Listening, listenForWebhooks } from "./server.ts";

export interface Watching {
  intervalMs: number | undefined;
  listen: Listening | undefined;
  signal: AbortSignal;
  info(line: string): void;
  onRound(ending: Ending): void;
}

/** A burst has ended when no event came for this long, or when it has gone on for `LONGEST_BURST_MS`. */
const QUIET_MS = 1000;
const LONGEST_BURST_MS = 30_000;
const RETRY_MS = 60_000;
/** Every folder in Notion is listed this often, to find what people have done to the pages that no round wrote. */
const WHOLE_CHECK_MS = 24 * 3_600_000;

function mayPass(error: unknown): boolean {
  return error instanceof Stop && hasTrait(error.kind, "mayPass");
}

async function waitOutBurst(hints: Hints, signal: AbortSignal): Promise<void> {
  const started = performance.now();
  while (hints.quietForMs < QUIET_MS && performance.now() - started < LONGEST_BURST_MS)
    await sleep(QUIET_MS - hints.quietForMs, signal);
}

/** Syncs now, then at each interval and after each webhook, until it is interrupted or meets what needs the user. */
export async function keepInStep(
  session: Session,
  { intervalMs, listen, signal, info, onRound }: Watching,
): Promise<Ending> {
  const hints = new Hints();
  const server = listen && (await listenForWebhooks(listen, handlersFor(hints, session.options.log, info)));
  const address = server?.address();
  if (typeof address === "object" && address)
    info(`Listening for Guru's webhooks on http://${listen?.host}:${address.port}/webhook`);
  let timer: NodeJS.Timeout | undefined;
  try {
    hints.everything();
    let checkedAt = Number.NEGATIVE_INFINITY;
    for (;;) {
      const due = hints.take();
      const isCheckDue = Date.now() - checkedAt >= WHOLE_CHECK_MS;
      const cardIds = due === "all" || isCheckDue ? undefined : due;
      const snapshot = (run: Run): Promise<Extraction> => (cardIds ? refreshCards(run, cardIds) : extract(run, "sync"));
      const onlyChanged = !session.options.full && !isCheckDue;
      const ending = await session.run(pipeline(snapshot, { onlyChanged }));
      if (ending.error && !mayPass(ending.error)) return ending;
      onRound(ending);
      const failed = ending.error !== undefined;
      // A round that failed may have written to pages that it did not get to check.
      if (failed) checkedAt = Number.NEGATIVE_INFINITY;
      else if (isCheckDue) checkedAt = Date.now();
      // The interval runs from the end of a whole sync. A failed round is made up for by a whole one.
      const waitMs = failed ? Math.min(intervalMs ?? RETRY_MS, RETRY_MS) : cardIds ? undefined : intervalMs;
      if (waitMs !== undefined) {
        clearTimeout(timer);
        timer = setTimeout(() => hints.everything(), waitMs);
      }
      await hints.waitForAny(signal);
      await waitOutBurst(hints, signal).catch(() => {});
      if (signal.aborted) return { ...ending, error: new Interrupted() };
    }
  } finally {
    clearTimeout(timer);
    server?.close().closeAllConnections();
  }
}
