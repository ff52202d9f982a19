import { expect, test } from "vitest";
import { convertCard } from "../../../src/transform/html/index.ts";
import { CARD, cases, FILE, markdownBlock, table, UUID } from "../../support/conversions.ts";
import { outline } from "../../support/outline.ts";

cases("text", [
  [
    "blank paragraphs and headings are left out",
    "<p></p><h1><undefined></undefined></h1><p>\u200b&nbsp;</p><p>a</p><p><br></p>",
    ["p a"],
  ],
  ["the space between two marks stays", "<p><strong>a</strong> <em>b</em></p>", ["p {b:a} {i:b}"]],
  ["a mark inside itself stays on", "<p><u>a<u>b</u>c</u><del>d</del><code>e</code></p>", ["p {u:abc}{s:d}{code:e}"]],
  ["a break is a new line, and one at the end is dropped", "<p>a <br> b<br></p>", ["p a⏎b"]],
  [
    "Guru's colours are looked up, and others matched by hue",
    '<p><span style="color:#00bcd6">a</span><span style="color:#bab0bf">b</span><span style="color:rgb(200,20,30)">c</span><span style="color:black">d</span></p>',
    ["p {blue:a}{gray:b}{red:c}d"],
  ],
  [
    "a highlight wins over a colour",
    '<p><mark style="background-color:#fde892"><span style="color:#f7412d">a</span></mark></p>',
    ["p {yellow_background:a}"],
    ["two-colours"],
  ],
  [
    "headings go down to level 4",
    "<h1>a</h1><h3>b</h3><h4>c</h4><h6>d</h6>",
    ["heading_1 a", "heading_3 b", "heading_4 c", "heading_4 d"],
    ["heading-level"],
  ],
  [
    "alignment is reported",
    '<p data-text-align="center">a</p><p data-text-align="left">b</p>',
    ["p a", "p b"],
    ["alignment"],
  ],
  ["joined emoji and entities survive", "<p>👩‍💻 &lt;b&gt; &amp;amp; &#x1F600;</p>", ["p 👩‍💻 <b> &amp; 😀"]],
]);

cases("containers", [
  ["a quote holds its text", "<blockquote>a</blockquote><hr>", ["quote a", "divider"]],
  [
    "a callout takes its first paragraph as its text",
    '<section data-ghq-color="pink"><p>a</p><p>b</p></section>',
    ["callout(pink_background) a", "  p b"],
  ],
  [
    "a callout that begins with a heading keeps it",
    '<section data-ghq-color="blue"><h2>a</h2></section>',
    ["callout(blue_background)", "  heading_2 a"],
  ],
  [
    "collapsibles nest",
    "<details><summary><p>a</p></summary><div><details><summary>b</summary><div><p>c</p></div></details></div></details>",
    ["toggle a", "  toggle b", "    p c"],
  ],
  [
    "a heading in a summary makes a toggle heading",
    "<details><summary><h1>a</h1></summary><div><p>b</p></div></details>",
    ["heading_1(toggleable) a", "  p b"],
  ],
]);

cases("lists", [
  [
    "a sub-list after its item is nested under it",
    "<ol><li>a</li><ul><li>b</li><ul><li>c</li></ul></ul><li>d</li></ol>",
    ["# a", "  - b", "    - c", "# d"],
  ],
  [
    "a sub-list with no item above it is hoisted",
    "<p>a</p><ul><ul><li>b</li><li>c</li></ul></ul>",
    ["p a", "- b", "- c"],
  ],
  [
    "a sub-list in the next list joins the item before it",
    "<ul><li>a</li></ul><ul><ul><li>b</li></ul></ul>",
    ["- a", "  - b"],
  ],
  ["the old editor's lists nest too", "<ul><li><p>a</p><ol><li><p>b</p></li></ol></li></ul>", ["- a", "  # b"]],
  ["a list inside a paragraph is a list", "<p>a<ul><li>b</li></ul>c</p>", ["p a", "- b", "p c"]],
  [
    "a resumed list shows its numbers",
    '<ol><li>a</li></ol><p>b</p><ol start="2"><li>c</li></ol>',
    ["# a", "p b", "# {gray:(2) }c"],
    ["list-numbers"],
  ],
  [
    "a list that goes straight on needs no help",
    '<ol><li>a</li></ol><p></p><ol start="2"><li>b</li></ol>',
    ["# a", "# b"],
  ],
  ["two lists that both start at 1 stay apart", "<ol><li>a</li></ol><p></p><ol><li>b</li></ol>", ["# a", "p", "# b"]],
  [
    "checklists are to-dos",
    '<ul><li><input type="checkbox" checked>a</li><li class="task-item">b</li><li data-checked="true">c</li><li>d</li></ul>',
    ["to_do(checked) a", "to_do b", "to_do(checked) c", "- d"],
  ],
]);

cases("links", [
  [
    "an address is normalised",
    '<p><a href=" https://example.com/a b ">a</a> <a href="mailto:a@example.com">b</a></p>',
    ["p [a](https://example.com/a%20b) [b](mailto:a@example.com)"],
  ],
  [
    "a link that Notion would refuse shows its address",
    '<p><a href="../setup"><b>a</b></a> <a href="undefined">b</a></p>',
    ["p {b:a} (../setup) b"],
    ["broken-link", "broken-link"],
  ],
  [
    "a card link is tried by its attribute, then its address",
    `<p><a href="${CARD}Tabc123c/Old" data-ghq-guru-card-id="${UUID}">a</a></p>`,
    [`p [a](card:${UUID}|card:Tabc123c)`],
  ],
  [
    "the attribute may be a whole address, and the href doubled",
    `<p><a href="${CARD}${CARD}Tabc123c/A" data-ghq-guru-card-id="${CARD}Tabc123c/A">a</a></p>`,
    ["p [a](card:Tabc123c)"],
  ],
  [
    "a folder address with an active card is that card",
    `<p><a href="https://app.getguru.com/folders/F1/B?activeCard=${UUID}#x1">a</a></p>`,
    [`p [a](card:${UUID}#x1)`],
  ],
  [
    "boards, folders and collections are linked",
    '<p><a href="https://app.getguru.com/boards/B1/x">a</a> <a href="folders/f-1">b</a> <a href="https://app.getguru.com/collections/c1/x">c</a></p>',
    ["p [a](folder:B1) [b](folder:f-1) [c](collection:c1)"],
  ],
  [
    "a card's address in plain text becomes a link",
    `<p>See ${CARD}Tabc123c/A.</p>`,
    [`p See [${CARD}Tabc123c/A](card:Tabc123c).`],
  ],
  [
    "a bare fragment is a link only if the card has that section",
    '<p><a href="#here">a</a> <a href="#gone">b</a></p><h2 id="here">c</h2>',
    ["p [a](#here) b (#gone)", "heading_2 c"],
    ["broken-link"],
  ],
  [
    "a link without text shows its address",
    '<p><a href="https://example.com/"></a></p>',
    ["p [https://example.com/](https://example.com/)"],
  ],
]);

cases("pictures and files", [
  [
    "a picture splits its paragraph",
    `<p class="ghq-is-empty">a<span><img src="${FILE}1" alt="image.png"></span>b</p>`,
    ["p a", "picture guru:1", "p b"],
  ],
  [
    "a picture follows its heading, and is a child of its item",
    `<h1>a <img src="${FILE}1"> b</h1><ul><li>c<img src="${FILE}2"></li></ul>`,
    ["heading_1 a b", "picture guru:1", "- c", "  picture guru:2"],
  ],
  [
    "an icon does not break its sentence",
    `<p>a <img src="${FILE}1" width="16"> b</p>`,
    ["p a [icon 1] b", "toggle(gray) Icons", "  picture guru:1 [icon 1]"],
    ["inline-icon"],
  ],
  [
    "a file in a sentence leaves its name there",
    `<p>Fill in <a href="${FILE}1">form.pdf</a> first.</p>`,
    ["p Fill in form.pdf first.", "file guru:1 form.pdf"],
  ],
  [
    "a file alone is only its block",
    `<p><a href="https://api.getguru.com/files/view/1">form.pdf</a> </p>`,
    ["file guru:1 form.pdf"],
  ],
  [
    "a file link around a broken link keeps its name",
    `<p><a href="${FILE}1"><a href="form.pdf">form.pdf</a></a></p>`,
    ["file guru:1 form.pdf"],
  ],
  ["a file link without text is kept", `<p><a href="${FILE}1"></a></p>`, ["file guru:1"]],
  ["a picture without an address leaves a mark", "<p><img></p>", ["p [missing picture]"], ["broken-media"]],
  [
    "a linked picture keeps its link and description",
    '<a href="https://example.com/"><img src="https://example.com/a.png" alt="A chart"></a>',
    ["picture https://example.com/a.png [A chart](https://example.com/)"],
  ],
  [
    "players become videos and embeds",
    `<iframe src="https://www.youtube.com/embed/abcdefghijk"></iframe><iframe src="//example.com/e"></iframe><video><source src="${FILE}1"></video>`,
    ["video https://www.youtube.com/watch?v=abcdefghijk", "embed https://example.com/e", "file guru:1"],
  ],
  [
    "a video's poster, other format and subtitles end the page",
    `<video poster="${FILE}1"><source src="${FILE}2"><source src="${FILE}3"><track src="${FILE}4"></video><p>a</p>`,
    ["file guru:2", "p a", "picture guru:1", "file guru:3", "file guru:4"],
    ["file-at-end"],
  ],
  [
    "backgrounds end the page, each once",
    `<div style="background: url(&quot;${FILE}1&quot;), url( ${FILE}2 )">a</div><table background="${FILE}1"><tr><td style="background-image:url('resources/b c.png')">b</td></tr></table>`,
    ["p a", "table", "  row b", "picture guru:1", "picture guru:2", "picture resources/b c.png"],
    ["file-at-end"],
  ],
  [
    "a picture's other sizes end the page",
    `<img src="${FILE}1" srcset="${FILE}1 1x,${FILE}2 2x">`,
    ["picture guru:1", "picture guru:2"],
    ["file-at-end"],
  ],
  [
    "a poster in a Markdown block ends the page",
    markdownBlock(encodeURIComponent(`<video src="${FILE}1" poster="${FILE}2"></video>`)),
    ["file guru:1", "picture guru:2"],
    ["file-at-end"],
  ],
  [
    "an export's style sheet and a background on another host are no files of the card",
    '<link href="resources/a.css"><p style="background:url(https://example.com/a.png)">a</p>',
    ["p a"],
  ],
]);

cases("tables", [
  [
    "the header row is Guru's flag",
    '<table data-ghq-table-header="true"><colgroup><col></colgroup><tbody><tr><td><p>a</p><p>b</p></td><td></td></tr></tbody></table>',
    ["table(header)", "  row a⏎b |"],
  ],
  [
    "lists and headings in a cell are lines",
    table(["<h3>a</h3><ol start='4'><li>b</li><ul><li>c</li></ul></ol>", "d"]),
    ["table", "  row {b:a}⏎4. b⏎····◦ c | d"],
    ["cell-blocks"],
  ],
  [
    "pictures and files follow the table, each once",
    table([`<img src="${FILE}1">`, `<a href="${FILE}2">x.pdf</a><img src="${FILE}1">`], ...Array(5).fill(["a", "b"])),
    [
      "table",
      "  row [image 1] | x.pdf [file 1][image 1]",
      ...Array(5).fill("  row a | b"),
      "picture guru:1 [image 1]",
      "file guru:2 x.pdf [file 1]",
    ],
    ["cell-media"],
  ],
  [
    "spans leave empty cells, and ragged rows are filled",
    '<table><tr><th rowspan="2">a</th><th colspan="2">b</th></tr><tr><td>c</td></tr></table>',
    ["table(header)", "  row a | b |", "  row  | c |"],
    ["merged-cells"],
  ],
  [
    "a table in a cell is lines",
    table([table(["a", "b"], ["c", "d"]), "e"]),
    ["table", "  row a | b⏎c | d | e"],
    ["cell-blocks"],
  ],
  [
    "an empty table is left out, and a caption kept",
    "<table></table><table><caption>a</caption><tr></tr></table>",
    ["p a"],
  ],
]);

cases("code and Markdown", [
  [
    "code lines are joined, with their indentation",
    '<pre data-ghq-code-block-prism="csharp"><code class="ghq-card-content__code-block-line">a</code><code class="ghq-card-content__code-block-line"></code><code class="ghq-card-content__code-block-line">  b &lt; c</code></pre>',
    ["code(c#) a⏎⏎  b < c"],
  ],
  [
    "an unknown language is plain text",
    '<pre><code class="language-cobol"><span>a</span>\n b\n</code></pre>',
    ["code(plain text) a⏎ b"],
    ["code-language"],
  ],
  ["a Markdown block is read in UTF-8", markdownBlock(encodeURIComponent("# Café 😀 a+b")), ["heading_1 Café 😀 a+b"]],
  ["and as escape() writes it", markdownBlock(escape("Café – 😀")), ["p Café – 😀"]],
  ["a rendered body is not doubled", markdownBlock("**a**", "<p><strong>a</strong></p>"), ["p {b:a}"]],
  [
    "a card may be Markdown",
    "Intro\n\n- [x] a\n- [ ] b\n\n| c | d |\n|-|-|\n| e | f | g |\n",
    ["p Intro", "to_do(checked) a", "to_do b", "table(header)", "  row c | d |", "  row e | f | g"],
  ],
  ["an alert is a callout", "> [!TIP]\n> a\n", ["callout(green_background) {b:Tip}⏎a"]],
  ["details may hold Markdown", "<details><summary>a</summary>\n\n- b\n\n</details>", ["toggle a", "  - b"]],
  ["a fence keeps tags as text", "```js\nif (a <b>c) x = '</p>';\n```", ["code(javascript) if (a <b>c) x = '</p>';"]],
]);

cases("HTML from elsewhere", [
  [
    "Google Docs' wrapper is not bold",
    '<b style="font-weight:normal"><p><span style="font-weight:700">a</span><span style="font-style:italic;text-decoration:line-through;background-color:transparent">b</span></p></b>',
    ["p {b:a}{i,s:b}"],
  ],
  [
    "Word's paragraphs become a list",
    '<p style="mso-list:l0 level1"><![if !supportLists]><span>1.</span><![endif]>a<o:p></o:p></p><p style="mso-list:l0 level2"><span style="mso-list:Ignore">·</span>b</p>',
    ["# a", "  - b"],
  ],
  [
    "scripts, styles and comments are dropped",
    "<!DOCTYPE html><html><head><title>t</title><style>p{}</style></head><body><!-- c --><script>x<y</script><p>a</p></body></html>",
    ["p a"],
  ],
  ["an unknown element keeps its text", "<p>a <x-note>b</x-note></p>", ["p a b"], ["unknown-element"]],
  [
    "unclosed cells and items are closed",
    "<table><td><p>a<td><p>b<tr><td>c</table><ul><li>d<li>e</ul>",
    ["table", "  row a | b", "  row c |", "- d", "- e"],
  ],
  [
    "an unclosed mark or link ends with its block",
    '<p><a href="https://example.com/">a</p><p><b>b<p>c',
    ["p [a](https://example.com/)", "p {b:b}", "p c"],
  ],
  ["misnested marks are mended", "<p><b>a<i>b</b>c</i></p>", ["p {b:a}{b,i:b}{i:c}"]],
  ["text after an unclosed table stays after it", "<table><tr><td>a</td></tr><p>b</p>", ["table", "  row a", "p b"]],
  ["cells outside a table stay apart", "<p>x</p><tr><td>a</td><td>b</td></tr>", ["p x", "p a", "p b"]],
  [
    "a self-closed iframe does not swallow the rest",
    '<iframe src="https://example.com/e"/><p>a</p>',
    ["embed https://example.com/e", "p a"],
  ],
]);

test("text after an unclosed quotation mark is kept", () => {
  const { blocks } = convertCard('<p><a href="x>first</a></p><p>second</p>');
  expect(outline(blocks).join(" ")).toMatch(/first.*second/);
});

test("an embedded picture is taken out with its bytes", () => {
  const bytes = Buffer.alloc(30_000, 7);
  const { blocks, embedded } = convertCard(`<p><img src="data:image/png;base64,${bytes.toString("base64")}"></p>`);
  expect(embedded).toEqual([{ address: blocks[0].address, contentType: "image/png", bytes }]);
});

test("an id leads to the first thing that is shown after it", () => {
  const { blocks } = convertCard('<p id="blank"></p><ul id="list"><li>a</li><li id="second">b</li></ul>');
  expect(blocks.map(({ anchors }) => anchors)).toEqual([["blank", "list"], ["second"]]);
});
