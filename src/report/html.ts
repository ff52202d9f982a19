// What the pages of the report, the finder and the archive have in common.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { escapeHtml } from "../core/text/escape.ts";

function packageFile(path: string): string {
  return readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
}

/** Returns the styles that every page has, followed by these from `assets/`. */
export function styleSheet(...names: ("card" | "preview" | "report" | "archive")[]): string {
  return ["theme", ...names].map((name) => packageFile(`assets/${name}.css`)).join("");
}

/** Returns the script that the build has made of a file in `browser/`, and the part of a policy that lets it alone run. */
export function pageScript(name: "report" | "preview" | "finder" | "archive"): { html: string; policy: string } {
  const script = packageFile(`dist/report/scripts/${name}.js`);
  return {
    html: `<script type="module">${script}</script>`,
    policy: `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`,
  };
}

/** Returns the element that hands data to a page's script. */
export function dataElement(data: unknown): string {
  return `<script id="data" type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`;
}

export function outsideLink(url: string, inner: string): string {
  return isSafeLink(url)
    ? `<a href="${escapeHtml(url)}" target="_blank" rel="noopener noreferrer">${inner}</a>`
    : inner;
}

export function badge(words: string): string {
  return ` <b class="badge">${words}</b>`;
}

export function fold(title: string, inner: string, more = ""): string {
  return `<details${more}><summary>${title}</summary>${inner}</details>`;
}

/** A page that shows a card may load the pictures and styles beside it. */
export const CARD_POLICY = "img-src 'self' file:; style-src 'self' file: 'unsafe-inline'";

/** Returns the start of a page that may load nothing but what `policy` allows. */
export function documentHead(title: string, policy: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; base-uri 'none'; form-action 'none'; ${policy}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>`;
}

/** Tells whether a link in a card may be followed. Any other scheme could run a script or open a local file. */
export function isSafeLink(url: string): boolean {
  return /^(https?|mailto|tel):/i.test(url);
}
