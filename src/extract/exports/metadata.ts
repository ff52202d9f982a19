import { parse } from "yaml";
import { z } from "zod";
import { ItemFailure, messageOf } from "../../core/errors.ts";
import { type BundleFile, EXPORT_LIMITS, readText } from "./bundle.ts";

/** An entry is one place in a folder. An older export's section has a title and items, and no file of its own. */
export interface Entry {
  id?: string;
  type?: string;
  title?: string;
  items?: Entry[];
}

const text = z.string().optional().catch(undefined);

/** Lets a shape take its keys in any case and spacing, since people edit these files. */
function keyed<T extends z.ZodType>(shape: T): z.ZodType<z.output<T>> {
  const fold = (value: unknown): unknown =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key.toLowerCase().replace(/[^a-z]/g, ""), each]))
      : value;
  return z.preprocess(fold, shape);
}

const entryShape: z.ZodType<Entry> = z.union([
  z.string().transform((id) => ({ id })),
  keyed(z.object({ id: text, type: text, title: text, items: z.lazy(() => entries) })),
]);
const entries = z.array(entryShape.catch({})).optional().catch(undefined);

const metadataShape = keyed(
  z.object({
    title: text,
    description: text,
    externalid: text,
    externalurl: text,
    tags: z
      .union([z.array(z.string()), z.string().transform((tag) => [tag])])
      .optional()
      .catch(undefined),
    items: entries,
    boards: entries,
  }),
);

export type Metadata = z.output<typeof metadataShape>;

/** Every value is read as text, so that a title such as `007` or `no` stays what it is. */
export async function readMetadata(file: BundleFile): Promise<Metadata> {
  const source = await readText(file, EXPORT_LIMITS.metadata);
  try {
    const value: unknown = parse(source, { schema: "failsafe", uniqueKeys: false, logLevel: "error" });
    return metadataShape.parse(value || {});
  } catch (error) {
    const reason =
      error instanceof z.ZodError ? "it holds no keys" : messageOf(error).split("\n")[0]?.replace(/:$/, "");
    throw new ItemFailure("export", `it is not valid YAML: ${reason}`);
  }
}
