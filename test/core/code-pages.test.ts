import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { decodeText } from "../../src/core/text/decode.ts";
import { yesOrNo } from "../../src/core/text/yes-no.ts";

test.each([
  ["Windows-1250", "Faktura zostanie wysłana w piątek, koszt 20 zł."],
  ["Windows-1250", "Příliš dlouhá dovolená se nepočítá."],
  ["Windows-1250", "Először küldje el a kérelmet a vezetőnek."],
  ["Windows-1250", "Factura se plăteşte în două zile."],
  ["Windows-1254", "İade için müşteri hizmetlerini arayın, doğru."],
  ["Windows-1257", "Prašome grąžinti prekę per savaitę."],
  ["Macintosh", "Die Rückerstattung für Gäste beträgt 9 €."],
  ["Macintosh", "Le délai est dépassé, à régler."],
  ["CP850", "Die Größe der Bestätigung für März."],
  ["Windows-1252", "It’s “naïve” – 5 € for 3 m², 20 °C, 10×20, Acme™… and 5 µm"],
  ["Windows-1252", "L’élève a reçu un œuf. Größe für Jürgen. ¿Mañana? São João, informações. Søren på café."],
  ["Windows-1252", "Þú færð það í dag."],
  ["Windows-1252", "Perché è così?"],
])("a file in %s is read right, and says that this was a guess: %s", (page, text) => {
  const remarks = [];
  const bytes = iconv.encode(`<p>${page === "Macintosh" ? text.replace("€", "¤") : text}</p>`, page);
  expect(decodeText(bytes, (remark) => remarks.push(remark))).toBe(`<p>${text}</p>`);
  expect(remarks).toEqual([expect.stringContaining(`read as ${page}.`)]);
});

test.each([
  ["windows-1251", "Возврат денег за три дня"],
  ["shift_jis", "返金は三日以内です"],
])("a file in %s is refused", (page, text) => {
  expect(() => decodeText(iconv.encode(text, page))).toThrow(/save it as UTF-8/);
});

test("yes and no are known in the languages of spreadsheets, and any other word is neither", () => {
  const words = ["VERDADERO", "PRAWDA", "ИСТИНА", "DOĞRU", "Sí", "✔️", "FAŁSZ", "YANLIŞ", "ложь", "[ ]", "maybe", ""];
  expect(words.map(yesOrNo)).toEqual([...Array(6).fill(true), ...Array(4).fill(false), undefined, undefined]);
});
