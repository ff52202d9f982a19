// Usage: npm run bench [-- NAME...]. Prints the rows of the table in docs/development/benchmark.md.

import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import Database from "better-sqlite3";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { NOTION_VERSION } from "../src/notion/client.ts";
import { rateWindow } from "../test/support/faulty-sandbox.ts";
import { startBucket } from "../test/support/s3-servers.ts";
import { fewestRequests, packageChain, plainLoader } from "./baselines.ts";
import { PAGES, timeSearches } from "./searches.ts";
import { BIN, withStage } from "./stage.ts";
import { asCsv, chain, largestCards, pictured, plain, realistic, withFilm } from "./workspaces.ts";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const fixed = (value, digits = 0) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });

function row(what, measured, target = "", met = true) {
  console.log(`| ${what} | ${measured} | ${target}${met ? "" : " (MISSED)"} |`);
  if (!met) process.exitCode = 1;
}

function timed(work) {
  const started = performance.now();
  work();
  return performance.now() - started;
}

/** Requests a second from the first to the last, without those that were limited. */
function paceOf(calls) {
  return (calls.filter(({ limited }) => !limited).length * 1000) / (calls.at(-1).at - calls[0].at);
}

async function searchRow(page, path, guru) {
  const { opening, searches } = await timeSearches(path, PAGES[page], guru.cards);
  const slowest = Math.max(...searches);
  row(
    `Search in that ${page}, in Chromium`,
    `${fixed(median(searches))} ms, at worst ${fixed(slowest)} ms; it opens in ${fixed(opening)} ms`,
    "under a second",
    slowest < 1000,
  );
}

const BENCHMARKS = {
  async requests() {
    const made = await withStage(
      plain(1000),
      {},
      async ({ run }) => (await run("migrate", "--no-validate")).json.notionRequests,
    );
    row(
      "Requests for 1,000 plain cards",
      `${fixed(made)}; the plain loader makes ${fixed(await plainLoader(plain(1000)))}`,
      "at most 1,100",
      made <= 1100,
    );
    await withStage(realistic(300), {}, async ({ run, sandbox, calls }) => {
      await run("migrate", "--no-validate");
      const fewest = fewestRequests(sandbox);
      const forPages = calls.filter(({ route }) => !route.includes("file_uploads")).length;
      const [all, pages] = [calls.length / (fewest.pages + fewest.files), forPages / fewest.pages];
      row(
        "Requests for 300 realistic cards, against the fewest possible",
        `${fixed(all, 2)} times; ${fixed(pages, 2)} without uploads`,
        "at most 1.05; 1.30",
        all <= 1.05 && pages <= 1.3,
      );
      row(
        "Requests for each realistic card",
        `${fixed(forPages / 300, 1)} for pages, ${fixed((calls.length - forPages) / 300, 1)} for files`,
      );
    });
  },

  async "read-back"() {
    let hasMarkdown = true;
    const fault = ({ route }) => (route.endsWith("markdown") && !hasMarkdown ? { outcome: 400 } : undefined);
    await withStage(realistic(300), { fault }, async ({ run }) => {
      await run("migrate", "--no-validate");
      const perCard = async () => (await run("validate", "--full")).json.notionRequests / 300;
      const withMarkdown = await perCard();
      hasMarkdown = false;
      row(
        "Requests to read a realistic card back",
        `${fixed(withMarkdown, 2)}; ${fixed(await perCard(), 1)} where Notion refuses the Markdown`,
        "at most 1.5",
        withMarkdown <= 1.5,
      );
    });
  },

  async life() {
    const steps = { cutover: 1.5, "cutover --finish --yes": 8, "rollback --yes": 3 };
    const measure = (hasMarkdown) => {
      const fault = ({ route }) => (route.endsWith("markdown") && !hasMarkdown ? { outcome: 400 } : undefined);
      return withStage(realistic(300), { fault }, async ({ run, calls }) => {
        await run("migrate", "--no-validate");
        const costs = [];
        for (const step of Object.keys(steps)) {
          calls.length = 0;
          await run(...step.split(" "));
          costs.push(calls.filter(({ route }) => /^GET|query$/.test(route)).length / 300);
        }
        return costs;
      });
    };
    const [usual, without] = [await measure(true), await measure(false)];
    for (const [index, [step, most]] of Object.entries(steps).entries())
      row(
        `Reading requests of \`${step}\` for a realistic card`,
        `${fixed(usual[index], 1)}; ${fixed(without[index], 1)} where Notion refuses the Markdown`,
        `at most ${most}`,
        usual[index] <= most,
      );
  },

  staging: () =>
    withStage(realistic(300), {}, async ({ run, sandbox, calls, folder, env }) => {
      const bucket = await startBucket(join(folder, "bucket"));
      Object.assign(env, bucket.env);
      writeFileSync(join(folder, "config.json"), JSON.stringify({ s3: { ...bucket.s3, store: "stage" } }));
      await run("migrate", "--no-validate").finally(bucket.close);
      const fewest = fewestRequests(sandbox);
      const share = calls.length / (fewest.pages + fewest.files);
      row(
        "Requests for 300 realistic cards through a staging bucket, against the fewest for direct uploads",
        `${fixed(share, 2)} times, or ${fixed(calls.length / 300, 1)} a card`,
        "at most 0.65",
        share <= 0.65,
      );
    }),

  watch: () =>
    withStage(plain(1000, 5), {}, async ({ run, start, calls }) => {
      await run("migrate");
      const ends = [calls.length];
      const child = start(["sync", "--watch", "2s"], "pipe");
      for await (const line of createInterface(child.stderr))
        if (line.includes("No page was changed") && ends.push(calls.length) === 3) break;
      child.kill("SIGKILL");
      const [first, later] = [ends[1] - ends[0], ends[2] - ends[1]];
      row(
        "Requests of a later `--watch` round with no change, 200 folders",
        `${fixed(later)}; the first round makes ${fixed(first)}`,
        "at most 5",
        later <= 5,
      );
    }),

  async "dry-run"() {
    const measure = (guru) =>
      withStage(guru, {}, ({ run, folder }) => {
        writeFileSync(join(folder, "cards.csv"), asCsv(guru));
        return run("migrate", "--dry-run", "--from", "cards.csv");
      });
    const [small, large] = [await measure(realistic(200)), await measure(realistic(2000))];
    const growth = large.megabytes / small.megabytes;
    row(
      "Peak memory of a dry run from a CSV of 2,000 realistic cards, with its report, against 200",
      `${fixed(growth, 2)} times (${fixed(large.megabytes)} MB, ${fixed(small.megabytes)} MB), in ${fixed(large.seconds)} s`,
      "at most 1.5, under 400 MB",
      growth <= 1.5 && large.megabytes < 400,
    );
  },

  async pace() {
    for (const [name, guru, least] of [
      ["300 realistic cards", realistic(300), 96],
      ["40 realistic cards", realistic(40), 90],
      ["a chain of 1,000 links in one folder", chain(1000), 90],
    ]) {
      await withStage(guru, { latencyMs: 600, fault: rateWindow(100, 10_000) }, async ({ run, calls }) => {
        await run("migrate", "--no-validate", "--rate", "10");
        const [share, limited] = [paceOf(calls) * 10, calls.filter((call) => call.limited).length];
        row(
          `Share of 10 requests a second in use, ${name}`,
          `${fixed(share, 1)}%, with ${limited} limited`,
          `at least ${least}%`,
          share >= least && limited <= 3,
        );
      });
    }
  },

  async sharing() {
    const [half, whole] = [rateWindow(25, 5000), rateWindow(50, 5000)];
    let started: number | undefined;
    const fault = () => {
      started ??= performance.now();
      return performance.now() - started < 30_000 ? half() : whole();
    };
    await withStage(plain(700, 20), { latencyMs: 300, fault }, async ({ run, calls }) => {
      await run("migrate", "--no-validate", "--rate", "10");
      const between = (from, to) => calls.filter(({ at }) => at - started >= from * 1000 && at - started < to * 1000);
      const limited = calls.filter((call) => call.limited).length;
      row(
        "Somebody else takes half of the budget for 30 s",
        `${fixed(paceOf(between(0, 30)), 1)} a second meanwhile, with ${limited} limited; ${fixed(paceOf(between(55, 75)), 1)} a second 25 s later`,
      );
    });
  },

  async overlap() {
    const rates = ["--guru-rate", "8", "--rate", "30"];
    const apart = await withStage(pictured(200, 2), {}, async ({ run }) => [
      (await run("extract", ...rates.slice(0, 2))).seconds,
      (await run("load", ...rates.slice(2))).seconds,
    ]);
    const { seconds } = await withStage(pictured(200, 2), {}, ({ run }) => run("migrate", "--no-validate", ...rates));
    row(
      "`migrate` against `extract` and `load` alone",
      `${fixed(seconds)} s against ${fixed(apart[0])} s and ${fixed(apart[1])} s`,
      "about the slower one",
      seconds <= 1.2 * Math.max(...apart),
    );
  },

  async scale() {
    const measure = (count) => {
      const guru = plain(count);
      return withStage(guru, {}, async ({ run, folder }) => {
        const result = await run("migrate");
        for (const page of count === 10_000 ? ["report", "finder"] : [])
          await searchRow(page, join(folder, `report/${page}.html`), guru);
        return result;
      });
    };
    const [small, large] = [await measure(1000), await measure(10_000)];
    const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
    row(
      "Time for 10,000 plain cards against 1,000",
      `${fixed(time, 1)} times (${fixed(large.seconds)} s, ${fixed(small.seconds)} s)`,
      "at most 12",
      time <= 12,
    );
    row(
      "Peak memory for the same",
      `${fixed(memory, 2)} times (${fixed(large.megabytes)} MB, ${fixed(small.megabytes)} MB)`,
      "at most 2, under 400 MB",
      memory <= 2 && large.megabytes < 400,
    );
  },

  status: () =>
    withStage(plain(10_000), {}, async ({ run, folder }) => {
      await run("migrate", "--no-validate", "--no-report");
      const time = (...args) =>
        median(
          Array.from({ length: 7 }, () =>
            timed(() =>
              spawnSync(process.execPath, [BIN, "status", ...args], { cwd: folder, env: {}, maxBuffer: 2 ** 28 }),
            ),
          ),
        );
      const change = (sql) => new Database(join(folder, "migrations.db")).exec(sql).close();
      const atRest = time();
      change("DELETE FROM settings WHERE key = 'assessment'");
      const workedOut = time();
      change(`UPDATE ledger SET record = json_set(record, '$.unfinished', 'writing')`);
      const meanwhile = time();
      row(
        "`status` on 10,000 plain cards",
        `${fixed(atRest)} ms; ${fixed(meanwhile)} ms beside a run that writes; ${fixed(workedOut)} ms where it works out what is due`,
        "under a second",
        atRest < 1000 && meanwhile < 1000,
      );
    }),

  async sheet() {
    for (const [name, make] of Object.entries({ plain, realistic })) {
      const guru = make(10_000);
      await withStage(guru, {}, async ({ run, folder }) => {
        const written = await run("plan", "--out", "plan.csv");
        const rows = parse(readFileSync(join(folder, "plan.csv")), { bom: true, columns: true });
        const cards = rows.filter(({ Kind }) => Kind === "card");
        const decisions = [
          () => ({ Action: "drop" }),
          (at) => ({ "Merge into": cards[at + 1].Id }),
          (at) => ({ "New title": `Renamed ${at}` }),
          (at) => ({ "New place": `${rows[0].Title} / Topic ${at % 40} / Part ${at % 7}` }),
          () => ({ "New owner": "bo@example.com" }),
        ];
        for (const [at, card] of cards.entries()) Object.assign(card, decisions[at % decisions.length](at));
        writeFileSync(join(folder, "plan.csv"), stringify(rows, { header: true }));
        const imported = await run("plan", "--import", "plan.csv");
        const [seconds, megabytes] = [
          written.seconds + imported.seconds,
          Math.max(written.megabytes, imported.megabytes),
        ];
        row(
          `A sheet of ${fixed(cards.length)} ${name} cards, written and then imported with ${fixed(imported.json.imported.changed)} decisions`,
          `${fixed(written.seconds)} s and ${fixed(imported.seconds)} s, in ${fixed(megabytes)} MB; \`plan\` alone then takes ${fixed((await run("plan")).seconds)} s`,
          "under a minute and 400 MB",
          seconds < 60 && megabytes < 400,
        );
      });
    }
  },

  async move() {
    for (const [from, to] of [
      ["pages", "pages"],
      ["database", "database"],
      ["pages", "database"],
      ["database", "pages"],
    ])
      await withStage(plain(300), {}, async ({ run, sandbox, env }) => {
        const pageUnder = async (content) => {
          const body = JSON.stringify({
            parent: { page_id: sandbox.parentId },
            properties: { title: { title: [{ text: { content } }] } },
          });
          const headers = {
            authorization: "Bearer bench",
            "notion-version": NOTION_VERSION,
            "content-type": "application/json",
          };
          return (await (await fetch(`${env.NOTION_API_URL}/v1/pages`, { method: "POST", headers, body })).json()).id;
        };
        env.NOTION_PARENT = await pageUnder("Pilot");
        await run("migrate", "--no-validate", "--layout", from);
        env.NOTION_PARENT = await pageUnder("Wiki");
        const { notionRequests } = (await run("sync", "--move", "--no-validate", "--layout", to)).json;
        row(
          `Requests of a \`sync --move\` that takes 300 plain cards from ${from} to ${to}, under another parent`,
          fixed(notionRequests),
          from === to ? "at most 2 a page" : "",
          from !== to || notionRequests <= 600,
        );
      });
  },

  async attachment() {
    const { guru, bytes } = withFilm(1024);
    const { megabytes } = await withStage(guru, { bytesOf: () => Readable.toWeb(Readable.from(bytes())) }, ({ run }) =>
      run("migrate"),
    );
    row(
      "Peak memory to download, upload and read back 1 GB",
      `${fixed(megabytes)} MB`,
      "under 300 MB",
      megabytes < 300,
    );
  },

  async archive() {
    for (const [name, make] of Object.entries({ plain, realistic })) {
      const guru = make(10_000);
      await withStage(guru, {}, async ({ run, folder }) => {
        const [first, second] = [await run("archive", "--versions"), await run("archive")];
        const megabytes = Math.max(first.megabytes, second.megabytes);
        const cost = ({ json, seconds }) => `${fixed(json.guruRequests)} requests in ${fixed(seconds)} s`;
        row(
          `Peak memory to archive 10,000 ${name} cards, with their versions and ${fixed(first.json.archive.files)} files`,
          `${fixed(megabytes)} MB; ${cost(first)}, and a second run ${cost(second)}`,
          "under 400 MB",
          megabytes < 400,
        );
        await searchRow("archive", join(folder, "guru-archive/index.html"), guru);
      });
    }
  },

  async conversion() {
    const { convert } = await import("../dist/index.js");
    const sources = realistic(100).cards.map(({ content }) => content);
    const rounds = Array.from({ length: 6 }, () =>
      [convert, packageChain].map((converter) => timed(() => sources.map((source) => converter(source).length))),
    ).slice(1);
    const [ours, theirs] = [0, 1].map((index) => median(rounds.map((round) => round[index])) / sources.length);
    row(
      "Conversion of a realistic card, with its loss check",
      `${fixed(ours, 1)} ms; turndown and martian take ${fixed(theirs, 1)} ms, ${fixed(theirs / ours, 1)} times that`,
      "at least 6 times as fast",
      theirs / ours >= 6,
    );
  },

  "large-card"() {
    const script = `import { readFileSync } from "node:fs"; import { convert } from "./dist/index.js";
      const { problems } = convert(readFileSync(0, "utf8"));
      console.log(JSON.stringify({ problems, megabytes: process.resourceUsage().maxRSS / 1024 }));`;
    const results = Object.entries(largestCards()).map(([name, input]) => {
      const started = performance.now();
      const { stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { input });
      return { name, seconds: (performance.now() - started) / 1000, ...JSON.parse(stdout) };
    });
    row(
      "Peak memory to convert a card at the limits",
      results.map(({ name, megabytes, seconds }) => `${name} ${fixed(megabytes)} MB in ${fixed(seconds)} s`).join("; "),
      "under 500 MB",
      results.every(({ megabytes, problems }) => megabytes < 500 && problems.length === 0),
    );
  },

  startup: () =>
    withStage(plain(1000), {}, async ({ run, folder }) => {
      await run("migrate", "--no-validate", "--no-report");
      const commands = [
        ["-e", ""],
        [BIN, "--help"],
        [BIN, "status"],
      ];
      const rounds = Array.from({ length: 31 }, () =>
        commands.map((args) => timed(() => spawnSync(process.execPath, args, { cwd: folder, env: {} }))),
      );
      const [bare, help, status] = commands.map((_, index) => median(rounds.map((round) => round[index])));
      row(
        `Start-up of \`--help\` and \`status\`, against bare Node (${fixed(bare)} ms)`,
        `${fixed(help / bare, 1)} and ${fixed(status / bare, 1)} times`,
        "at most 3",
        Math.max(help, status) / bare <= 3,
      );
    }),
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !(name in BENCHMARKS));
if (unknown) throw new Error(`There is no benchmark "${unknown}". There are: ${Object.keys(BENCHMARKS).join(", ")}.`);
console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${fixed(totalmem() / 2 ** 30)} GB\n\n| What | Measured | Target |\n|---|---|---|`,
);
for (const name of names) await BENCHMARKS[name]();
