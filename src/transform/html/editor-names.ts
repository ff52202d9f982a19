// Guru's editor gives each element a class and a type that only repeat its tag. They are much of a card's bytes,
// and each parser would have to read them.

const NAME = `(?:paragraph|[a-z]+.heading|bold|italic|text.color|table.(?:cell|row|body)|(?:bulleted|numbered).list(?:.item)?|horizontal.rule|divider|image.container)`;
const NAMED = new RegExp(
  `(<[a-z1-6]+) class="ghq-card-content__${NAME}(?: ghq-is-empty| align-left)*"(?: data-ghq-card-content-type="${NAME}")?` +
    '(?: data-text-align="left")?' +
    // Beside other attributes the names may matter: a paragraph of Guru's own is no panel, whatever its colour.
    String.raw`(?=>| id="[\w-]*">| style="color:#\w+">)`,
  "gi",
);

/** Returns a card's HTML without those names, unless a style sheet might refer to them. */
export function withoutEditorNames(html: string): string {
  return /<style/i.test(html) ? html : html.replace(NAMED, "$1");
}
