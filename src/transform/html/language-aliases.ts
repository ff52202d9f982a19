import { LANGUAGES } from "../../core/blocks/languages.ts";
import type { Language } from "../../core/blocks/model.ts";

/** These are Prism's and highlight.js's names, and file extensions, where they differ from Notion's. */
const ALIASES: Partial<Record<Language, string>> = {
  assembly: "asm nasm x86asm armasm",
  "c#": "csharp cs dotnet",
  "c++": "cpp cc cxx hpp",
  clojure: "clj",
  coffeescript: "coffee",
  diff: "patch",
  docker: "dockerfile",
  elixir: "ex exs",
  "f#": "fsharp fs",
  gherkin: "cucumber",
  go: "golang",
  graphql: "gql",
  haskell: "hs",
  hcl: "terraform tf",
  html: "htm xhtml vue handlebars",
  java: "apex",
  javascript: "js jsx mjs cjs node",
  json: "json5 jsonc jsonp",
  kotlin: "kt kts",
  latex: "tex",
  "llvm ir": "llvm",
  makefile: "make",
  markdown: "md",
  "objective-c": "objectivec objc",
  "plain text": "plain plaintext text txt none",
  powershell: "ps1 pwsh",
  protobuf: "proto",
  python: "py python3",
  ruby: "rb",
  rust: "rs",
  shell: "sh zsh console shell-session batch bat cmd",
  sql: "plsql mysql pgsql postgresql tsql",
  toml: "ini",
  typescript: "ts tsx",
  "vb.net": "vbnet",
  "visual basic": "visual-basic vb vba",
  webassembly: "wasm",
  xml: "svg xsl",
  yaml: "yml",
};

const BY_NAME = new Map<string, Language>(
  LANGUAGES.flatMap((language) => [language, ...(ALIASES[language]?.split(" ") ?? [])].map((name) => [name, language])),
);

export function languageOf(name: string): Language | undefined {
  return BY_NAME.get(name.trim().toLowerCase());
}
