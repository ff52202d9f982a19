import type { Check } from "../../operations/doctor/check.ts";
import { indented, paint } from "./terminal.ts";

const SIGNS = {
  ok: paint("green", "✓"),
  warning: paint("yellow", "!"),
  failed: paint("red", "✗"),
  skipped: paint("dim", "-"),
};

export function checkLine({ name, status, message }: Check): string {
  return indented(message, `${SIGNS[status]} ${name.padEnd(14)}`, " ".repeat(16));
}
