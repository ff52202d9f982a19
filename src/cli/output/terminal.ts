import { styleText } from "node:util";

export interface OutputFlags {
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
}

type Style = Parameters<typeof styleText>[0];

/** Removes the characters with which a card's text could steer the terminal, or reverse the direction of a line. */
export function stripControls(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu, "");
}

/** A name may hold a line break, which must not start a line that looks like the tool's own. */
export function oneLine(text: string): string {
  return stripControls(text.replace(/[\n\r\t\v\f\u0085\u2028\u2029]+/g, " "));
}

export function paint(style: Style, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  const coloured = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return coloured ? styleText(style, stripControls(text), { validateStream: false }) : stripControls(text);
}

/**
 * Returns a message after its `lead`. On a terminal it is broken at spaces, and its further lines start with `hang`.
 */
export function indented(text: string, lead = "  ", hang = "    "): string {
  const width = process.stdout.isTTY ? Math.max(40, process.stdout.columns - hang.length - 1) : 0;
  const broken =
    width > 0
      ? stripControls(text).replace(new RegExp(`(?![^\\n]{1,${width}}$)([^\\n]{1,${width}}) `, "gm"), "$1\n")
      : stripControls(text);
  return lead + broken.replaceAll("\n", `\n${hang}`);
}

/** Returns rows of text in aligned columns. The first `leftColumns` are aligned left, and the others right. */
export function table(rows: readonly (readonly string[])[], leftColumns = 1): string[] {
  const widths = (rows[0] ?? []).map((_, column) => Math.max(...rows.map((row) => oneLine(row[column] ?? "").length)));
  return rows.map((row, index) => {
    const cells = row.map((cell, column) =>
      oneLine(cell)[column < leftColumns ? "padEnd" : "padStart"](widths[column] ?? 0),
    );
    const line = `  ${cells.join("  ")}`.trimEnd();
    return index === 0 ? paint("dim", line) : line;
  });
}

export function hasTerminal(): boolean {
  return process.stdin.isTTY === true && process.stderr.isTTY === true;
}

/** Returns the line that the user types. Ctrl-C at the prompt ends the command as it does anywhere else. */
export async function ask(question: string, { secret = false } = {}): Promise<string> {
  const [{ createInterface }, { Writable }] = await Promise.all([import("node:readline"), import("node:stream")]);
  const nowhere = new Writable({ write: (_, __, done) => done() });
  const prompt = createInterface({ input: process.stdin, output: secret ? nowhere : process.stderr, terminal: true });
  return new Promise<string>((resolve) => {
    prompt.on("SIGINT", () => process.exit(130)).on("close", () => resolve(""));
    const lines = stripControls(question).split("\n");
    process.stderr.write(
      lines
        .slice(0, -1)
        .map((line) => `${line}\n`)
        .join(""),
    );
    if (secret) process.stderr.write(`${lines.at(-1)} `);
    prompt.question(`${lines.at(-1)} `, (answer) => resolve(answer.trim()));
  }).finally(() => {
    prompt.close();
    if (secret) process.stderr.write("\n");
  });
}

export async function confirm(question: string): Promise<boolean> {
  return hasTerminal() && /^y(es)?$/i.test(await ask(`${question} [y/N]`));
}
