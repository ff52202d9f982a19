import { cases, FILE, table } from "../../support/conversions.ts";

const img = (name, width = "") => `<img src="${FILE}${name}"${width && ` width="${width}"`}>`;
const file = (name) => `<a href="${FILE}${name}">${name}.pdf</a>`;
const having = (attributes, html) => html.replace("<table>", `<table ${attributes}>`);
const columns = (...lists) => [
  "column_list",
  ...lists.flatMap(([ratio, ...lines]) => [`  column(${ratio})`, ...lines.map((line) => `    ${line}`)]),
];
const rows = (count) => Array(count).fill(["a", "b"]);

cases("a table that lays out pictures or files", [
  [
    "has each picture with the label below it, in Guru's proportions",
    having('data-ghq-table-column-widths="100,300"', table([img(1), img(2)], ["a", "b"])),
    columns([0.25, "picture guru:1", "p a"], [0.75, "picture guru:2", "p b"]),
  ],
  [
    "or with the label above it, row after row",
    having('data-ghq-table-header="true"', table(["a", "b"], [img(1), img(2)], ["c", ""], [img(3), ""])),
    [
      ...columns([0.5, "p {b:a}", "picture guru:1"], [0.5, "p {b:b}", "picture guru:2"]),
      ...columns([0.5, "p c", "picture guru:3"], [0.5, "p"]),
    ],
  ],
  [
    "or with the label beside it, and a rule between the entries",
    table(["a", img(1)], ["b", ""], ["c", img(2)]),
    [
      ...columns([0.5, "p a"], [0.5, "picture guru:1"]),
      "divider",
      ...columns([0.5, "p b"], [0.5, "p"]),
      "divider",
      ...columns([0.5, "p c"], [0.5, "picture guru:2"]),
    ],
  ],
  [
    "goes on below if it is too wide",
    table([1, 2, 3, 4, 5, 6, 7].map((name) => img(name))),
    [
      ...columns(...[1, 2, 3, 4].map((name) => [0.25, `picture guru:${name}`])),
      ...columns(...[5, 6, 7].map((name) => [0.25, `picture guru:${name}`]), [0.25, "p"]),
    ],
  ],
  [
    "may hold files",
    table(["a", "b"], [file("x"), file("y")]),
    columns([0.5, "p a", "file guru:x x.pdf"], [0.5, "p b", "file guru:y y.pdf"]),
  ],
  [
    "has a title that spans it above the columns",
    `<table><col width="25%"><col><tr><td colspan="2">T<tr><td>${img(1)}<td>${img(2)}</table>`,
    ["p T", ...columns([0.25, "picture guru:1"], [0.75, "picture guru:2"])],
  ],
  ["drops a column that is empty throughout", table(["", img(1), ""], ["", "a", ""]), ["picture guru:1", "p a"]],
  [
    "has no columns within its columns",
    table([img(1) + img(2), table([img(3), "a"])]),
    columns(
      [0.5, "picture guru:1", "picture guru:2"],
      [0.5, "table", "  row [image 1] | a", "picture guru:3 [image 1]"],
    ),
  ],
]);

cases("a data table stays a table", [
  [
    "if one of its many rows has a picture",
    table(...rows(4), ["c", img(1)]),
    ["table", ...Array(4).fill("  row a | b"), "  row c | [image 1]", "picture guru:1 [image 1]"],
    ["cell-media"],
  ],
  [
    "if its pictures are icons",
    table(["a", img(1, 16)]),
    ["table", "  row a | [icon 1]", "toggle(gray) Icons", "  picture guru:1 [icon 1]"],
    ["inline-icon"],
  ],
  ["if its one column has only words", table(["a"], ["b"]), ["table", "  row a", "  row b"]],
]);

cases("a box", [
  [
    "with no border, or around another table alone, is only its content",
    having('border="0"', table(["<p>a</p><p>b</p>"])) + table([table(["c", "d"])]),
    ["p a", "p b", "table", "  row c | d"],
  ],
  ["names a file on a line of its own once", table([`T<br>${file("x")}`]), ["callout T", "  file guru:x x.pdf"]],
  [
    "is a callout with real blocks",
    having('data-ghq-table-header="true"', table(["T"], [`<h2>a</h2><ul><li>b</li></ul>${img(1)}`])),
    ["callout {b:T}", "  divider", "  heading_2 a", "  - b", "  picture guru:1"],
  ],
]);

cases("pictures in a paragraph", [
  [
    "stand side by side",
    `<p>a ${img(1, 100)} ${img(2, 300)} b</p>`,
    ["p a", ...columns([0.25, "picture guru:1"], [0.75, "picture guru:2"]), "p b"],
  ],
  [
    "unless they are too wide for one line",
    `<p>${img(1, 900)}${img(2, 900)}</p>`,
    ["picture guru:1", "picture guru:2"],
  ],
  [
    "or something stands between them",
    `<p>${img(1)}<br>${img(2)}a${img(3)}</p><p>${img(4)}</p>`,
    ["picture guru:1", "picture guru:2", "p a", "picture guru:3", "picture guru:4"],
  ],
  [
    "and do not break a heading",
    `<h1>a${img(1)}${img(2)}b</h1>`,
    ["heading_1 a b", ...columns([0.5, "picture guru:1"], [0.5, "picture guru:2"])],
  ],
]);
