// Runs the built command against the stand-ins, which run in this process.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { FaultySandbox } from "../test/support/faulty-sandbox.ts";
import { GURU_TOKEN, serveGuru, serveNotion } from "../test/support/servers.ts";

export const BIN = resolve("dist/cli/main.js");

/** The child writes its own peak down. On Linux `maxRSS` would start from the peak of the process that spawned it. */
const PEAK = `data:text/javascript,${encodeURIComponent(`import { existsSync, readFileSync, writeFileSync } from "node:fs";
  process.on("exit", () => {
    const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
    writeFileSync("peak", /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
  });`)}`;

export async function withStage(guru, { latencyMs = 0, bytesOf = undefined, fault = (_call) => undefined }, work) {
  const sandbox = new FaultySandbox({ bytesOf, fetchImport: fetch });
  const calls = [];
  sandbox.intercept = ({ route }) => {
    const outcome = fault({ route });
    calls.push({ route, at: performance.now(), limited: outcome !== undefined });
    return outcome;
  };
  const [guruServer, notionServer] = [await serveGuru(guru), await serveNotion(sandbox, latencyMs)];
  const folder = mkdtempSync(join(tmpdir(), "guru-to-notion-bench-"));
  const env = {
    GURU_USER: "bench",
    GURU_TOKEN,
    GURU_API_URL: `${guruServer.origin}/api/v1`,
    GURU_CONTENT_URL: guruServer.origin,
    GURU_RATE: "1000",
    NOTION_TOKEN: "bench",
    NOTION_API_URL: notionServer.origin,
    NOTION_PARENT: sandbox.parentId,
    NOTION_RATE: "1000",
  };
  const start = (args, stderr = "inherit") =>
    spawn(process.execPath, ["--import", PEAK, BIN, ...args], { cwd: folder, env, stdio: ["ignore", "pipe", stderr] });
  async function run(...args) {
    const started = performance.now();
    const child = start([...args, "--json", "--quiet"]);
    const [output, [code]] = await Promise.all([text(child.stdout), once(child, "close")]);
    if (code !== 0) throw new Error(`${args.join(" ")} ended with ${code}: ${output.slice(0, 500)}`);
    return {
      json: JSON.parse(output),
      seconds: (performance.now() - started) / 1000,
      megabytes: Number(readFileSync(join(folder, "peak"), "utf8")) / 1024,
    };
  }
  try {
    return await work({ run, start, sandbox, calls, folder, env });
  } finally {
    guruServer.close();
    notionServer.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
