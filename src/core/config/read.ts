import { readFileSync } from "node:fs";
import { parse as parseEnv } from "dotenv";
import { z } from "zod";
import { codeOf, messageOf, Stop } from "../errors.ts";
import { decodeText } from "../text/decode.ts";
import { suggest } from "../text/suggest.ts";
import { type Config, configSchema } from "./schema.ts";

export type Environment = Record<string, string | undefined>;

export function readText(path: string): string | undefined {
  try {
    return decodeText(readFileSync(path));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw new Stop("config", `Cannot read ${path}: ${messageOf(error)}.`);
  }
}

/** Returns the variables of `.env` and of the environment, which wins. An empty value counts as none. */
export function readEnvironment(path: string, environment: Environment): Environment {
  const entries = [...Object.entries(parseEnv(readText(path) ?? "")), ...Object.entries(environment)];
  return Object.fromEntries(entries.map(([name, value]) => [name, value?.trim()]).filter(([, value]) => value));
}

interface JsonSchema {
  properties?: Record<string, JsonSchema>;
  propertyNames?: { enum?: string[] };
  items?: JsonSchema;
  additionalProperties?: JsonSchema | boolean;
}

export function configJsonSchema(): object {
  return { ...z.toJSONSchema(configSchema, { io: "input", target: "draft-7" }), title: "guru-to-notion configuration" };
}

function keysAt(path: readonly PropertyKey[]): string[] {
  let schema: JsonSchema | undefined = configJsonSchema();
  for (const key of path) {
    const other: JsonSchema | boolean | undefined = schema?.additionalProperties;
    schema = schema?.properties?.[String(key)] ?? schema?.items ?? (typeof other === "object" ? other : undefined);
  }
  return schema?.propertyNames?.enum ?? Object.keys(schema?.properties ?? {});
}

export function namesCredential(key: string): boolean {
  return /token|secret|password|accesskey|^guru_?user/i.test(key);
}

function describe(issue: z.core.$ZodIssue): string[] {
  const at = (...more: string[]): string => `"${z.core.toDotPath([...issue.path, ...more])}"`;
  if (issue.code !== "unrecognized_keys") return [`${issue.path.length > 0 ? at() : "The file"}: ${issue.message}.`];
  return issue.keys.map((key) =>
    namesCredential(key)
      ? `${at(key)}: credentials belong in the environment or in .env, never in the config.`
      : `${at(key)} is not a known key.${suggest(key, keysAt(issue.path))}`,
  );
}

export function checkConfig(value: unknown, name: string): Config {
  const result = configSchema.safeParse(value);
  if (result.success) return result.data;
  const faults = result.error.issues.flatMap(describe).map((line) => `\n  ${line}`);
  throw new Stop("config", `${name} is not valid:${faults.join("")}\nconfig.example.json shows a valid one.`);
}

function parseJson(text: string, path: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // The parser's message may quote the file, and a mistaken user may have put a token there.
    const [, reason, position] = /^([^"]*) in JSON at position (\d+)/.exec(messageOf(error)) ?? [];
    const where = position ? `, line ${text.slice(0, Number(position)).split("\n").length}: ${reason}` : "";
    throw new Stop(
      "config",
      `${path} is not valid JSON${where}. Look for a missing or extra comma, a comment, or quotes that are not plain double ones.`,
    );
  }
}

/** A file that the user named has to exist; the default one need not. */
export function readConfig(path: string, required: boolean): Config {
  const text = readText(path);
  if (text === undefined && required)
    throw new Stop("config", `There is no config file at ${path}. Check the path given with --config.`);
  return checkConfig(text === undefined ? {} : parseJson(text, path), path);
}
