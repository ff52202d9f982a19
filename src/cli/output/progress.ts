import { SingleBar } from "cli-progress";
import { type Progress, SILENT, type Step } from "../../core/progress.ts";
import { formatDuration } from "../../core/text/text.ts";
import { type OutputFlags, paint, stripControls } from "./terminal.ts";

const PLAIN_LINE_EVERY_MS = 15_000;
/** A shorter step leaves no line behind. */
const NOTABLE_SECONDS = 10;

/** A gauge tells how far a step is, and what time is left at its pace so far. */
class Gauge {
  done = 0;
  readonly #total: number | undefined;
  readonly #weighted: boolean;
  readonly #started = performance.now();

  constructor(total: number | undefined, weighted: boolean) {
    this.#total = total;
    this.#weighted = weighted;
  }

  get share(): number {
    return this.#total ? Math.min(1, this.done / this.#total) : 0;
  }

  get #seconds(): number {
    return (performance.now() - this.#started) / 1000;
  }

  get #amount(): string {
    if (this.#weighted) return `${Math.floor(this.share * 100)}%`;
    return this.#total === undefined ? String(this.done) : `${this.done}/${this.#total}`;
  }

  running(): string {
    const known = this.share > 0 && this.#seconds > 2;
    return `${this.#amount}${known ? `, ETA ${formatDuration((this.#seconds * (1 - this.share)) / this.share)}` : ""}`;
  }

  get isNotable(): boolean {
    return this.#seconds >= NOTABLE_SECONDS;
  }

  finished(): string {
    return `${this.#amount} in ${this.#seconds < 1 ? "under a second" : formatDuration(this.#seconds)}`;
  }
}

function write(line: string): void {
  process.stderr.write(`${line}\n`);
}

function plainStep(label: string, gauge: Gauge, verbose: boolean): Step {
  const timer = setInterval(() => write(`${label}: ${gauge.running()}`), PLAIN_LINE_EVERY_MS).unref();
  return {
    tick: (count = 1) => {
      gauge.done += count;
    },
    done: () => {
      clearInterval(timer);
      if (verbose || gauge.isNotable) write(`${label}: ${gauge.finished()}`);
    },
  };
}

function barStep(label: string, gauge: Gauge, hasTotal: boolean): Step {
  const bar = new SingleBar({
    stream: process.stderr,
    format: `${label} ${hasTotal ? "{bar} " : ""}{state}`,
    barsize: 24,
    barCompleteChar: "█",
    barIncompleteChar: "░",
    clearOnComplete: true,
    // Without this the bar switches the terminal's line wrapping off, and a killed process would leave it off.
    linewrap: true,
    forceRedraw: true,
  });
  bar.start(1000, 0, { state: gauge.running() });
  return {
    tick: (count = 1) => {
      gauge.done += count;
      bar.update(Math.floor(gauge.share * 1000), { state: gauge.running() });
    },
    done: () => {
      bar.stop();
      if (gauge.isNotable) write(paint("dim", `${label}: ${gauge.finished()}`, process.stderr));
    },
  };
}

/** Returns a progress that goes to standard error: as a bar on a terminal, and as plain lines elsewhere. */
export function terminalProgress({ quiet, verbose }: OutputFlags): Progress {
  if (quiet) return SILENT;
  const drawsBars = process.stderr.isTTY && !verbose && process.env.TERM !== "dumb";
  return {
    stage: (name) => write(paint("dim", `${name}…`, process.stderr)),
    step: (label, total, weighted = false) => {
      const gauge = new Gauge(total, weighted);
      return drawsBars ? barStep(label, gauge, total !== undefined) : plainStep(label, gauge, !!verbose);
    },
    info: (line) => write((drawsBars ? "\r\x1b[K" : "") + stripControls(line)),
    debug: (line) => verbose && write(paint("dim", line, process.stderr)),
  };
}
