// HTML and Markdown from other tools, in other spellings than those in test/cases.
import { expect, test } from "vitest";
import { convertCard } from "../../../src/transform/html/index.ts";
import { lackingWords, lostWords } from "../../../src/transform/html/loss-check.ts";
import { sourceWords } from "../../../src/transform/html/source-words.ts";
import { cases, FILE, markdownBlock } from "../../support/conversions.ts";

const md = (source, body = "") => markdownBlock(encodeURIComponent(source), body);
const PNG = "data:image/png;base64,iVBORw0KGgo=";

cases("tags that are words", [
  [
    "one may open a line",
    md("<script> tags go **last**.\n\n# Next"),
    ["p <script> tags go {b:last}.", "heading_1 Next"],
  ],
  [
    "a pair in a sentence is shown",
    md('Add <script src="a.js"></script> to it.'),
    ['p Add <script src="a.js"></script> to it.'],
  ],
  [
    "a pair across paragraphs hides nothing",
    md("Open with <title>.\n\nClose with </title>."),
    ["p Open with <title>.", "p Close with </title>."],
  ],
  ["a closed script of its own is code", md("<script>go[0](1)</script>\n\nText"), ["p Text"]],
  [
    "code keeps them as they are",
    md("Use `<name>` or <name>\n\n    <id>"),
    ["p Use {code:<name>} or <name>", "code(plain text) <id>"],
  ],
  [
    "real tags beside them still work",
    md("A <b>big</b> <thing><br>and <textarea> here"),
    ["p A {b:big} <thing>⏎and <textarea> here"],
  ],
  [
    "a cell, an item and a heading keep theirs",
    md("# <Team>\n\n- <first name>\n- <address>\n\n| <a b> |\n|-|\n| <code> |"),
    ["heading_1 <Team>", "- <first name>", "- <address>", "table(header)", "  row <a b>", "  row <code>"],
  ],
  [
    "an address in a link keeps its own",
    md("See [it](<https://example.com/a b>)"),
    ["p See [it](https://example.com/a%20b)"],
  ],
  [
    "HTML keeps a placeholder",
    "<p>Hi <customer name>, write to <a@example.com>.</p>",
    ["p Hi <customer name>, write to <a@example.com>."],
  ],
  ["an unclosed script hides nothing", "<p>The <script> tag</p><p>More</p>", ["p The <script> tag", "p More"]],
  [
    "nor does an unclosed comment",
    `${md("Start with <!-- and go on.\n\nMore")}<p>a <!-- b</p><p>c</p>`,
    ["p Start with <!-- and go on.", "p More", "p a <!-- b", "p c"],
  ],
]);

cases("Markdown", [
  [
    "a long note may have the line ends of Windows",
    "A[^1]\r\n\r\n[^1]: b\r\n    c\r\n\r\nD\r\n",
    ["p A¹", "p D", "divider", "p ¹ b c"],
  ],
  [
    "signs that the body shows as they are written are no loss",
    md('- [x] "a"[^1]\n\n[^1]: n', "<ul><li>[x] “a”[^1]</li></ul><p>[^1]: n</p>"),
    ['to_do(checked) "a"¹', "divider", "p ¹ n"],
  ],
  ["an emoji that the body has made of its code is kept", md("a :tada:", "<p>a 🎉</p>"), ["p a 🎉"]],
  [
    "a fenced or indented admonition is a callout",
    ':::warning\nCareful\n:::\n\n!!! tip "Try"\n    This\n\nAfter `x`',
    ["callout(yellow_background) {b:Warning}⏎Careful", "callout(green_background) {b:Try}⏎This", "p After {code:x}"],
  ],
  [
    "LaTeX's brackets hold a formula, and escaped ones do not",
    "a \\(y^2\\) \\[my\\_b\\]\n\n\\[\nz_1 * z_2\n\\]",
    ["p a $y^2$ [my_b]", "equation z_1 * z_2"],
  ],
  [
    "one that starts with a block of HTML is known by its marks",
    "<div>a</div>\n\nSome *text*.",
    ["p a", "p Some {i:text}."],
  ],
  ["one that starts with a placeholder is known", "<name> is **required**.", ["p <name> is {b:required}."]],
  [
    "one that starts with a mark in HTML is known",
    "<b>Note:</b> see [it](https://example.com/)\n\nMore",
    ["p {b:Note:} see [it](https://example.com/)", "p More"],
  ],
  ["HTML after a comment stays HTML", "<!-- x -->\n<p>2 * 3 * 4</p>\n\n<p>**a**</p>", ["p 2 * 3 * 4", "p **a**"]],
  ["a range is not struck through", md("5~10 or 20~30, ~~no~~"), ["p 5~10 or 20~30, {s:no}"]],
  ["the body decides what a sign means", md("Call __init__ now", "<p>Call __init__ now</p>"), ["p Call __init__ now"]],
  ["the source gives back what the body ate", md("Hi <name>,\nbye", "<p>Hi ,<br>bye</p>"), ["p Hi <name>,⏎bye"]],
  [
    "words that only the body has are missed",
    md("One", "<p>Two</p>"),
    ["p One", "callout(yellow_background) These words could not be put in their place: Two"],
    ["text-lost"],
  ],
  [
    "footnotes are numbered by their marks, and none is dropped",
    "A[^y][^x].\n\n[^x]: Ex\n    more\n[^z]: Unused\n[^y]: Why\n\nEnd [^none]",
    ["p A¹,².", "p End [^none]", "divider", "p ¹ Why", "p ² Ex more", "p ³ Unused"],
  ],
  ["raised digits in a row stay one number", "**x**<sup>1</sup><sup>0</sup>\n\n# End", ["p {b:x}¹⁰", "heading_1 End"]],
  [
    "formulas are typeset, and prices are not",
    "Pay $5 or $6 for $a_1 * b_1$ in $HOME/$USER_ID\n\n```math\nx^2\n```",
    ["p Pay $5 or $6 for $a_1 * b_1$ in $HOME/$USER_ID", "equation x^2"],
  ],
  ["a rule at the top is no front matter", "---\n\nText\n\n---\n", ["divider", "p Text", "divider"]],
  ["TOML front matter is code", '+++\ntitle = "a"\n+++\nText', ['code(toml) title = "a"', "p Text"]],
  [
    "an alert of any name has its title",
    "> [!danger]- Stop\n> Now\n\n> [!quote]\n> Said\n",
    ["callout(red_background) {b:Stop}⏎Now", "callout(gray_background) {b:Quote}⏎Said"],
  ],
  [
    "a definition in a quote is no loss",
    '> [a][b]\n>\n> [b]: <https://example.com/> "Title"\n',
    ["quote [a](https://example.com/)"],
  ],
]);

cases("styles", [
  [
    "text of no size is hidden",
    '<div style="font-size:0"><p style="font-size:12px">a</p></div><p style="font-size:0">b</p><div style="max-height:0;overflow:hidden">c</div>',
    ["p a"],
    ["hidden-text", "hidden-text"],
  ],
  [
    "a coloured bar makes a panel",
    '<div style="border-left:4px solid red;padding:8px">a</div>',
    ["callout(red_background) a"],
  ],
  [
    "the more specific rule wins, then the element's own",
    '<style>p .a{color:red} .a{color:green;font-weight:bold} #b{font-style:italic!important}</style><p><span class="a" id="b" style="font-weight:400;font-style:normal">x</span></p>',
    ["p {i,red:x}"],
  ],
  [
    "rules for print and for no element count for nothing",
    "<style>@media print{p{display:none}} p::before{color:red} p:hover{color:red} }{</style><p>x</p>",
    ["p x"],
  ],
  [
    "a short form is read",
    '<p><span style="font:italic bold 12px/1.5 Consolas">x</span><span style="background:url(a;b.png) #ff0">y</span></p>',
    ["p {b,i,code:x}{yellow_background:y}"],
  ],
  [
    "a class may hide, and a picture too",
    `<style>.old{display:none}</style><p>a</p><div class="old">b<img src="${FILE}1"></div><p style="visibility:hidden">c`,
    ["p a"],
    ["hidden-text", "hidden-text"],
  ],
  ["what is hidden from screen readers alone stays", '<p aria-hidden="true">a</p>', ["p a"]],
  [
    "kept white space keeps lines and indents",
    '<div style="white-space:pre-wrap">cd a\n  make\nls</div><textarea>x\ny</textarea>',
    ["p cd a⏎··make⏎ls", "p x⏎y"],
  ],
  [
    "lines of code without a pre are a code block",
    "<p><code>cd a\nmake\nls</code></p>",
    ["code(plain text) cd a⏎make⏎ls"],
  ],
  [
    "a dark blue stays blue",
    '<p><span style="color:navy">a</span><span style="color:#253858">b</span></p>',
    ["p {blue:a}b"],
  ],
  [
    "raised text without characters of its own is marked",
    '<p>2<sup>0.5</sup> 1<sup>st</sup> x<span style="vertical-align:super">-3</span> V<sub>DD</sub></p>',
    ["p 2^(0.5) 1st x⁻³ V_(DD)"],
    ["superscript"],
  ],
  [
    "a panel is known by its class",
    '<div class="alert alert-success">a</div><div class="admonition note"><p class="admonition-title">T</p><p>b</p></div><div class="release-note">c</div>',
    ["callout(green_background) a", "callout(blue_background) {b:T}⏎b", "p c"],
  ],
  [
    "a wrapper within a panel is none",
    '<div style="background:#fdd"><div style="background:#fdd"><p>a</p></div></div>',
    ["callout(red_background) a"],
  ],
]);

cases("lists and ticks", [
  [
    "a box may stand before its item's paragraph",
    '<ul><li><label><input type="checkbox" checked></label><div><p>a</p></div></li></ul>',
    ["to_do(checked) a"],
  ],
  [
    "no state flips",
    '<ul class="task-list"><li class="task incomplete">a</li><li data-checked="0">b</li><li class="is-not-done">c</li><li data-task-state="DONE">d</li></ul>',
    ["to_do a", "to_do b", "to_do c", "to_do(checked) d"],
  ],
  ["a list about a checkout is no checklist", '<ul><li class="checkout-step">a</li></ul>', ["- a"]],
  [
    "an item keeps its own tick apart from those below",
    "- a\n  - [x] b\n- [ ] c\n\n  more\n",
    ["- a", "  to_do(checked) b", "to_do c", "  p more"],
  ],
  [
    "boxes within a line stay signs",
    '<p><input type="checkbox"> yes <input type="checkbox" checked> no <input type="radio" checked>r</p><h2><input type="checkbox"> H</h2>',
    ["p ☐ yes ☑ no ◉ r", "heading_2 ☐ H"],
  ],
  ["a password stays secret", '<p>a<input type="password" value="b"></p>', ["p a"]],
  [
    "a margin or a class gives the level",
    '<ul><li>a</li><li style="margin-left:0.5in">b</li></ul><hr><ul><li>c</li><li class="ql-indent-1">d</li></ul>',
    ["- a", "  - b", "divider", "- c", "  - d"],
  ],
  [
    "a clause keeps its name and its place",
    '<p style="mso-list:l0 level1"><span style="mso-list:Ignore">1.</span>a</p><p style="mso-list:l0 level2"><![if !supportLists]>(b)&nbsp; <![endif]>c</p>',
    ["# a", "  p (b) c"],
  ],
]);

cases("pictures", [
  [
    "a long name of hex digits is no emoji",
    `<img src="https://example.com/${"abcde".repeat(30)}g">`,
    [`picture https://example.com/${"abcde".repeat(30)}g`],
  ],
  [
    "an emoji is known by its code or its file",
    '<p><img class="emoji" alt=":tada:" src="https://example.com/t.png"><img src="https://example.com/emoji/1f1e9-1f1ea.png"></p>',
    ["p 🎉🇩🇪"],
  ],
  ["a photo that is described by one stays", `<img alt="🎉" width="600" src="${FILE}1">`, ["picture guru:1 🎉"]],
  [
    "each icon has one number throughout the card",
    [1, 2, 1].map((n) => `<p>a<img width="16" src="${FILE}${n}"></p>`).join(""),
    [
      "p a[icon 1]",
      "p a[icon 2]",
      "p a[icon 1]",
      "toggle(gray) Icons",
      "  picture guru:1 [icon 1]",
      "  picture guru:2 [icon 2]",
    ],
    ["inline-icon"],
  ],
  [
    "a heading's chain and empty link show nothing",
    '<h2><a href="#a"><svg aria-hidden="true"><path d="M0"/></svg></a>A</h2>',
    ["heading_2 A"],
  ],
  [
    "a caption may be a class, and keeps the description",
    `<div class="wp-caption"><img src="${FILE}1" alt="A fern"><p class="wp-caption-text">Ours</p></div>`,
    ["picture guru:1 Ours · A fern"],
  ],
  [
    "a formula behind its picture is shown once",
    '<p><span><span style="display:none"><math alttext="x^2"><mi>x</mi></math></span><img aria-hidden="true" src="https://example.com/f"></span></p>',
    ["p $x^2$"],
  ],
]);

test.each([
  `<video src="https://example.com/a.mp4" poster="${PNG}"></video>`,
  `<p style="background-image:url(${PNG})">a</p>`,
  `<style>.a{background:url("${PNG}")}</style><p class="a">a</p>`,
  `<table><tr><td background="${PNG}${"A".repeat(20_000)}">a</td></tr></table>`,
])("an embedded poster or background is kept (%#)", (source) => {
  const { blocks, embedded, findings } = convertCard(source);
  expect([blocks.at(-1).address, findings.at(-1).kind]).toEqual([embedded[0].address, "file-at-end"]);
});

test("a drawing becomes a file that stands by itself, with its styles and without its scripts", () => {
  const { embedded } = convertCard('<svg viewBox="0 0 90 90"><style>a{fill:red}</style><script>go()</script></svg>');
  expect(Buffer.from(embedded[0].bytes).toString()).toBe(
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 90 90"><style>a{fill:red}</style></svg>',
  );
});

test.each([
  ["a script that nobody declared", "<p>a</p><script>b</script>", "html", {}],
  ["an unclosed title, even if it is declared", "a <title> b", "html", { replaced: ["b"] }],
  ["a placeholder", "a <bbbb>", "markdown", {}],
  ["a hidden element that nobody warned of", "<p>a</p><p hidden>b</p>", "html", { hidden: ["c"] }],
])("the loss check misses the words of %s", (_, source, format, declared) => {
  const blocks = [{ type: "paragraph", text: [{ text: "a" }] }];
  expect(lostWords(sourceWords(source, format, declared), blocks)).toEqual([expect.stringMatching(/^b/)]);
});

test("the loss check lets columns change the order of words, and not lose one", () => {
  const blocks = ["one three", "two"].map((text) => ({ type: "paragraph", text: [{ text }] }));
  expect(lackingWords(sourceWords("<p>one t<b>wo</b> three four</p>", "html"), blocks)).toEqual(["four"]);
});
