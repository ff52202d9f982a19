import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { relative, resolve } from "node:path";
import { build } from "esbuild";

const MAIN = "dist/cli/main.js";

/**
 * Node takes half a millisecond for each module, so all that `--help` and `status` need is joined into one file. The other
 * commands stay as the compiler wrote them, and share its errors, whose classes must exist only once.
 */
function leaveApart(plugin) {
  plugin.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) => {
    const target = `./${relative("dist/cli", resolve(resolveDir, path)).replaceAll("\\", "/")}`;
    const isApart = kind === "dynamic-import" ? target !== "./actions/status.js" : target === "./../core/errors.js";
    return isApart ? { path: target, external: true } : undefined;
  });
  // Importing one of Node's own modules loads all that it could ever need, and requiring it does not.
  plugin.onResolve({ filter: /^node:/ }, ({ path, kind }) =>
    kind === "import-statement" ? { path, namespace: "required", sideEffects: false } : { external: true },
  );
  // This package would look for SQLite's compiled part from the file that calls it.
  plugin.onResolve({ filter: /^bindings$/ }, ({ path }) => ({ path, namespace: "compiled" }));
  plugin.onLoad({ filter: /./, namespace: "compiled" }, () => ({
    contents: "module.exports = (name) => require(['better-sqlite3/build/Release', name].join('/'));",
  }));
  plugin.onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
    contents: `module.exports = require("${path}");`,
  }));
}

function licencesOf(...packages) {
  const texts = packages.map((name) => {
    const file = readdirSync(`node_modules/${name}`).find((each) => /^license/i.test(each));
    return `${name}: ${readFileSync(`node_modules/${name}/${file}`, "utf8")}`;
  });
  return texts.length > 0 ? `/*!\n${texts.join("\n")}*/` : "";
}

/** Each page holds its script, as one piece. These are the pages, each with the packages in that piece. */
const PAGES = { report: ["stemmer", "csv-stringify"], archive: ["stemmer"], finder: ["stemmer"], preview: [] };

function joinScript([page, packages]) {
  return build({
    entryPoints: [`src/report/browser/${page}.ts`],
    outfile: `dist/report/scripts/${page}.js`,
    bundle: true,
    format: "esm",
    minify: true,
    lineLimit: 120,
    alias: { "csv-stringify/sync": "csv-stringify/browser/esm/sync" },
    banner: { js: licencesOf(...packages) },
  });
}

rmSync("dist", { recursive: true, force: true });
const { status } = spawnSync("tsc", { shell: true, stdio: "inherit" });
if (status === 0) {
  await Promise.all(Object.entries(PAGES).map(joinScript));
  await build({
    entryPoints: [resolve(MAIN)],
    outfile: MAIN,
    allowOverwrite: true,
    bundle: true,
    platform: "node",
    format: "esm",
    minifyWhitespace: true,
    lineLimit: 120,
    banner: {
      js: `${licencesOf("commander", "better-sqlite3")}
import Module from "node:module";
const require = Module.createRequire(import.meta.url);`,
    },
    plugins: [{ name: "leave apart", setup: leaveApart }],
  });
  chmodSync(MAIN, 0o755);
}
process.exitCode = status ?? 1;
