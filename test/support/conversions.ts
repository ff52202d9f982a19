import { describe, expect, test } from "vitest";
import { convertCard } from "../../src/transform/html/index.ts";
import { outline } from "./outline.ts";

export const FILE = "https://content.api.getguru.com/files/view/";
export const CARD = "https://app.getguru.com/card/";
export const UUID = "11111111-2222-4333-8444-555555555555";
export const markdownBlock = (encoded, body = "") =>
  `<div data-ghq-card-content-markdown-content="${encoded}">${body}</div>`;
export const table = (...rows) =>
  `<table><tbody>${rows.map((cells) => `<tr>${cells.map((cell) => `<td>${cell}</td>`).join("")}</tr>`).join("")}</tbody></table>`;

/** Each case: the promise, the source, the blocks, and the kinds of warning. */
export function cases(name, list) {
  describe(name, () => {
    test.each(list)("%s", (...[, source, blocks, warnings = []]) => {
      const conversion = convertCard(source);
      expect(outline(conversion.blocks)).toEqual(blocks);
      expect(conversion.findings.map(({ kind }) => kind)).toEqual(warnings);
    });
  });
}
