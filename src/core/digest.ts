import { createHash } from "node:crypto";

export function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

/** Returns a short fingerprint of a JSON value, to tell whether it changed. */
export function digest(value: unknown): string {
  return sha256(JSON.stringify(value)).slice(0, 24);
}
