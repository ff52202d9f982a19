import { writeFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readTable } from "../../src/core/text/csv-table.ts";
import { decodePieces } from "../../src/core/text/decode.ts";
import { CARD_MANAGER } from "../../src/extract/exports/csv-table.ts";
import { temporaryFolder } from "../support/world.ts";

async function rowsOf(bytes) {
  const [path, rows] = [join(temporaryFolder(), "cards.csv"), []];
  writeFileSync(path, bytes);
  const onRow = ({ values, line }) => rows.push([values.title, values.content, line]);
  await readTable(path, CARD_MANAGER, new AbortController().signal, onRow, () => {});
  return rows;
}

/** These rows fill many of the pieces that a file is read in, and one has a word that is longer than a piece. */
const ROWS = Array.from({ length: 3000 }, (_, index) => [
  `Café ${index}`,
  `<p>Grüße, “a” – ${"é-".repeat(index === 1500 ? 100_000 : index % 50)}\n"b"</p>`,
  3 + 2 * index,
]);
const TEXT = ["Title,Content", ...ROWS.map(([title, content]) => `${title},"${content.replaceAll('"', '""')}"`)].join(
  "\n",
);

test.each([
  ["UTF-8", "utf-8", "\n"],
  ["UTF-8 with Windows line ends", "utf-8", "\r\n"],
  ["UTF-16", "utf-16", "\r\n"],
  ["UTF-16 without a mark", "utf-16be", "\n"],
  ["Windows-1252 with old Mac line ends", "windows-1252", "\r"],
])("a large CSV in %s is read whole", async (_, encoding, end) => {
  expect(await rowsOf(iconv.encode(TEXT.replaceAll("\n", end), encoding))).toEqual(ROWS);
});

test("a letter in Windows-1252 at the very end of a large CSV in UTF-8 is read, and spoils no other", {
  tags: "sweep",
}, async () => {
  const rows = await rowsOf(Buffer.concat([Buffer.from(TEXT), iconv.encode("\nLast,naïve", "windows-1252")]));
  expect(rows).toEqual([...ROWS, ["Last", "naïve", 6002]]);
});

test("a fault far into a large CSV is named by its line", async () => {
  await expect(rowsOf(`${TEXT}\nOpen,"quote\n`)).rejects.toThrow("starts at line 6002");
});

test("a line end that is split between pieces is one line end", () => {
  const pieces = () => ["a\r", "\nb\r", "\r", "\nc\r", "d\r"].map((text) => Buffer.from(text));
  expect([...decodePieces(pieces, "a file")].join("")).toBe("a\nb\nc\nd\n");
});
