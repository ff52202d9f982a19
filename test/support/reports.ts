// A small workspace with a problem, a warning, a private card and a hostile one, and its report.
import { readFileSync } from "node:fs";
import { fileUrl, Guru } from "./guru.ts";
import { openPage } from "./pages.ts";
import { World } from "./world.ts";

const ATTACK = `<img src=x onerror="top.hacked=1"><script>top.hacked=1</script><iframe src="https://outside.example/"></iframe>
  <a href="javascript:top.hacked=1">click</a><svg onload="top.hacked=1"></svg><style>@import "https://outside.example/a.css";</style>
  <p style="background:url(https://outside.example/b.png);position:fixed">styled</p><img src="https://outside.example/c.png">
  <meta http-equiv="refresh" content="0;url=https://outside.example/"><link rel="prefetch" href="https://outside.example/">
  <div data-ghq-card-content-markdown-content="${encodeURIComponent('<img src=x onerror="top.hacked=1">')}"></div>`;
export const HOSTILE_TITLE = '=1+1</script><img src=x onerror="hacked=1">';

export function workspace() {
  return new Guru()
    .collection("Docs")
    .card("Plain", "Docs", `<ol start="3"><li>kept words</li></ol><img src="${fileUrl("p")}">`)
    .card("Broken", "Docs", `<a href="${fileUrl("none")}">form.pdf</a>`)
    .card("Secret", "Docs", "<p>hush</p>", { private: true })
    .collection("Other")
    .card("Hostile", "Other", ATTACK, { title: HOSTILE_TITLE })
    .upload("p", readFileSync("sample/files/warning.png"));
}

export async function reported(guru = workspace(), flags = {}) {
  const world = new World(guru);
  const { report } = await world.finish("migrate", { report: true, ...flags });
  return { world, files: report, data: () => JSON.parse(readFileSync(report.json, "utf8")) };
}

export async function openReport(path, options = {}) {
  const { page, faults } = await openPage(path, options);
  const preview = async (title) => {
    await page.getByRole("button", { name: title, exact: true }).click();
    await page.locator(".side.guru .title", { hasText: title }).waitFor({ state: "attached" });
  };
  return { page, faults, preview, titles: () => page.locator("#cards .title").allTextContents() };
}
