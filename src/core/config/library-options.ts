// A program's options get the checks that commander gives to flags. A mistyped `dryRun` must not start a real run.
import { z } from "zod";
import type { Format } from "../blocks/model.ts";
import { Stop } from "../errors.ts";
import type { Progress } from "../progress.ts";
import { suggest } from "../text/suggest.ts";
import type { Flags } from "./options.ts";
import { type Environment, namesCredential } from "./read.ts";
import { type ConfigInput, configSchema } from "./schema.ts";

/** The options are the command line's flags in camel case. Credentials come from `env`, the environment or `.env`. */
export interface MigrateOptions extends Omit<Flags, "command"> {
  progress?: Progress;
  /** This ends the run early, with its state saved. */
  signal?: AbortSignal;
}

type Shapes<Options> = { [Key in keyof Options]-?: z.ZodType<Options[Key]> };

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function objectWith<T>(description: string, ...members: string[]): z.ZodType<T> {
  return z.custom<T>((value) => isObject(value) && members.every((name) => name in value), `Expected ${description}`);
}

const [text, list, flag] = [z.string(), z.array(z.string()), z.boolean()];
const number = z.union([z.number(), text], "Expected a number");

const RUN_OPTIONS = {
  cwd: text,
  env: objectWith<Environment>("an object of environment variables"),
  config: z.union([text, objectWith<ConfigInput>("a config")], "Expected a path or a config"),
  progress: objectWith<Progress>("an object with the functions step, info and debug", "step"),
  signal: objectWith<AbortSignal>("an AbortSignal", "addEventListener"),
  state: text,
  out: text,
  report: flag,
  parent: text,
  layout: z.enum(["pages", "database"]),
  collection: list,
  excludeCollection: list,
  from: list,
  includePrivate: flag,
  includeArchived: flag,
  includeTemplates: flag,
  copyOutsidePictures: flag,
  dateOrder: z.enum(["day-first", "month-first"]),
  comments: flag,
  includeResolvedComments: flag,
  rate: number,
  guruRate: number,
  dryRun: flag,
  validate: flag,
  full: flag,
  adopt: flag,
  force: z.union([flag, list], "Expected true, false or a list of cards"),
  keep: z.union([flag, list], "Expected true, false or a list of cards"),
  move: flag,
  prune: flag,
  maxPrune: number,
  tag: list,
  excludeTag: list,
  folder: list,
  excludeFolder: list,
  verification: list,
  modifiedSince: text,
  notModifiedSince: text,
  card: list,
  cardsFile: text,
} satisfies Shapes<MigrateOptions>;

// The library prints nothing, so the flags for output do no harm, and a program may pass them along.
const runShape = z.strictObject({ ...RUN_OPTIONS, json: flag, quiet: flag, verbose: flag }).partial();

const convertShape = z.strictObject({ format: z.enum(["html", "markdown"]), originalUrl: text }).partial();

function describeUnknown(key: string, known: readonly string[]): string {
  if (namesCredential(key)) return `"${key}": credentials belong in "env", in the environment or in .env.`;
  if (key === "watch" || key === "listen") return `"${key}" works only on the command line.`;
  const negated = known.find((name) => key.toLowerCase() === `no${name.toLowerCase()}`);
  if (negated) return `"${key}" is not an option. Give ${negated}: false.`;
  const hint = suggest(key, known);
  const isForConfig = !hint && known.includes("config") && Object.hasOwn(configSchema.shape, key);
  return isForConfig ? `"${key}" belongs in "config".` : `"${key}" is not an option.${hint}`;
}

/** Returns the options that are set, or refuses them with every fault named. */
function check<Shape extends z.ZodObject>(shape: Shape, options: unknown): z.output<Shape> {
  if (!isObject(options)) throw new Stop("usage", "The options have to be an object.");
  const set = Object.entries(options).filter(([, value]) => value !== undefined && value !== null);
  const result = shape.safeParse(Object.fromEntries(set));
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.map((key) => describeUnknown(key, Object.keys(shape.shape)))
      : `"${z.core.toDotPath(issue.path)}": ${issue.message}.`,
  );
  throw new Stop(
    "usage",
    `The options are not valid, so nothing was done:${faults.map((line) => `\n  ${line}`).join("")}`,
  );
}

export function checkRunOptions(options: unknown): MigrateOptions {
  return check(runShape, options);
}

/** A number counts as no options, because `map(convert)` passes an index. */
export function checkConvertOptions(options: unknown): { format?: Format } {
  return typeof options === "number" ? {} : check(convertShape, options);
}
