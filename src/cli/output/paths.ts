import { relative } from "node:path";
import { stripControls } from "./terminal.ts";

/** Returns a path from the working folder, if it lies below that. */
export function nearPath(path: string): string {
  const near = relative(".", path);
  return stripControls(near.startsWith("..") ? path : near);
}
