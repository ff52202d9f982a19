import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { escapeHtml } from "../core/text/escape.ts";

/** Returns a file of this package, by its path from the package's root. */
export function packageFile(path: string): string {
  return readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
}

export function outsideLink(url: string, inner: string): string {
  return isSafeLink(url)
    ? `<a href="${escapeHtml(url)}" target="_blank" rel="noopener noreferrer">${inner}</a>`
    : inner;
}

/** Returns the part of a policy that lets this one script run. */
export function allowScript(script: string): string {
  return `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`;
}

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
