import { posix } from "node:path";
import { ItemFailure, orFailure } from "../../core/errors.ts";
import type { ExtractContext } from "../context.ts";
import { type Bundle, type BundleFile, EXPORT_LIMITS, openBundle, otherPathsOf, readFile } from "./bundle.ts";

/** Where the files of these cards are: under `root`, in the ZIP or folder at `path`. */
export interface Resources {
  path: string;
  root: string;
  cardIds: readonly string[];
}

export function filesUnder({ files }: Bundle, root: string): Map<string, BundleFile> {
  return new Map(
    [...files].filter(([path]) => path.startsWith(root)).map(([path, file]) => [path.slice(root.length), file]),
  );
}

/** Returns the search for a resource: as written, or else in another case. `name.*` finds any extension. */
function resourceFinder(
  named: ReadonlyMap<string, BundleFile>,
): (path: string) => [name: string, BundleFile] | undefined {
  const otherwiseNamed = [...named.values()].flatMap((file) =>
    otherPathsOf(file).map((path) => [path.replace(/^.*?\/(?=resources\/)/i, ""), file] as const),
  );
  const files = new Map([...otherwiseNamed.reverse(), ...named]);
  const paths = [...files.keys()].filter((path) => /^resources\//i.test(path));
  const folded = new Map(
    paths.flatMap((path) => [
      [`${path.toLowerCase().replace(/\.\w+$/, "")}.*`, path],
      [path.toLowerCase(), path],
    ]),
  );
  return (path) => {
    const wanted = posix.normalize(path.replaceAll("\\", "/").normalize("NFC"));
    const found = /^resources\//i.test(wanted) && files.has(wanted) ? wanted : folded.get(wanted.toLowerCase());
    const file = found && files.get(found);
    return found && file ? [posix.basename(found), file] : undefined;
  };
}

/** Copies the files that the converted cards name into the cache. A Guru address finds the file that is named by its id. */
export async function copyResources(
  { state, cache, signal }: ExtractContext,
  { path, root, cardIds }: Resources,
): Promise<void> {
  const bundle = await openBundle(path);
  const find = resourceFinder(filesUnder(bundle, root));
  const uses = new Map(cardIds.flatMap((id) => state.files.usesOf(id)).map(({ address, origin }) => [address, origin]));
  try {
    for (const [address, origin] of uses) {
      signal.throwIfAborted();
      const known = state.files.get(address);
      if (origin !== "export" && (origin !== "guru" || (known && "hash" in known))) continue;
      const wanted =
        origin === "export" ? address.slice(address.indexOf("/") + 1) : `resources/${address.split("/").at(-1)}.*`;
      const [name, file] = find(wanted) ?? [];
      if (!file && origin === "guru") continue;
      const copy = file
        ? await orFailure(readFile(file, EXPORT_LIMITS.resource, (bytes) => cache.put(bytes)))
        : new ItemFailure("export", `${wanted} is not in the export`);
      if (!(copy instanceof ItemFailure)) state.files.put(address, { ...copy, name });
      else if (!known || "error" in known) state.files.put(address, { error: copy.message });
    }
  } finally {
    bundle.close();
  }
}
