import { copyFileSync, existsSync, linkSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { digest } from "../core/digest.ts";
import { hasTrait } from "../core/kinds.ts";
import type { ConflictVersions } from "../core/model/conflict.ts";
import { escapeHtml } from "../core/text/escape.ts";
import { plural } from "../core/text/text.ts";
import { VERSION } from "../core/version.ts";
import { extensionOf, mediaTypeOf } from "../notion/files/names.ts";
import { countHits } from "../plan/cleanup.ts";
import { titleOf } from "../plan/decided.ts";
import type { ExpectedPage } from "../plan/expected-page.ts";
import { croppedKey, fileKey } from "../plan/media.ts";
import type { FileCache } from "../state/file-cache.ts";
import type { State } from "../state/index.ts";
import { type Addresses, StandaloneCard } from "../transform/html/index.ts";
import { guruView, hiddenView } from "./guru-view.ts";
import { CARD_POLICY, documentHead, pageScript, styleSheet } from "./html.ts";
import { notionView, propertiesView, type Viewing } from "./notion-view.ts";
import { markDifferences } from "./word-diff.ts";
import { describeRule } from "./wording.ts";

type Hits = ReturnType<typeof countHits>;

const FOLDER = "previews";

/** On a phone, these are the switch between the sides. */
function heading(side: "guru" | "notion", name: string, count: string): string {
  return `<label><input type="radio" name="side" value="${side}"${side === "guru" ? " checked" : ""}><b>${name}</b><span>${count}</span></label>`;
}

function side(name: "guru" | "notion", titleHtml: string, body: string): string {
  return `<section class="side ${name}"><h1 class="title">${titleHtml}</h1><article>${body}</article></section>`;
}

function conflictsView(conflicts: readonly ConflictVersions[]): string {
  if (conflicts.length === 0) return "";
  const cell = (text: string | null): string =>
    `<td>${text === null ? '<span class="none">Not there</span>' : escapeHtml(text)}</td>`;
  const rows = conflicts.map(
    ({ lastWritten, guru, notion }) => `<tr>${cell(lastWritten)}${cell(guru)}${cell(notion)}</tr>`,
  );
  const head = "<thead><tr><th>Last written</th><th>Guru now</th><th>Notion now</th></tr></thead>";
  return `<div class="conflicts"><table><caption>In conflict</caption>${head}<tbody>${rows.join("")}</tbody></table></div>`;
}

function cleanupView(hits: Hits): string {
  const lines = hits.map(
    ({ hits: count, ...rule }) => `<li>${escapeHtml(describeRule(rule))}: ${plural(count, "hit")}</li>`,
  );
  return lines.length > 0
    ? `<div class="cleanup"><b>Clean-up rules change this card, and their words are marked</b><ul>${lines.join("")}</ul></div>`
    : "";
}

/**
 * Writes one small page for each card. Its name is a digest of what it was made from, so a later report makes only
 * those that changed.
 */
export class Previews {
  readonly #state: State;
  readonly #cache: FileCache;
  readonly #folder: string;
  readonly #dryRun: boolean;
  readonly #unused: Set<string>;
  readonly #script = pageScript("preview");
  /** The names of Notion's users, by their id. Of several names for one, the first is shown. */
  readonly #people: Map<string, string>;

  constructor(state: State, cache: FileCache, reportFolder: string, dryRun: boolean) {
    this.#state = state;
    this.#cache = cache;
    this.#folder = join(reportFolder, FOLDER);
    this.#dryRun = dryRun;
    this.#people = new Map(
      state.databases
        .people()
        .toReversed()
        .map(({ id, name }) => [id, name]),
    );
    mkdirSync(join(this.#folder, "pictures"), { recursive: true, mode: 0o700 });
    writeFileSync(join(this.#folder, "preview.css"), styleSheet("card", "preview"));
    const names = ["", "pictures/"].flatMap((folder) =>
      readdirSync(join(this.#folder, folder)).map((name) => folder + name),
    );
    this.#unused = new Set(names.filter((name) => /^([0-9a-f]{24}\.html|pictures\/[0-9a-f]{64}\.\w+)$/.test(name)));
  }

  /**
   * Puts a page's pictures beside the previews, and returns their paths by hash. A hard link takes no room, where the
   * disk allows one.
   */
  #pictures({ files }: ExpectedPage): Map<string, string> {
    const pictures = new Map<string, string>();
    for (const { file, name } of files.filter((each) => mediaTypeOf(each.name) === "image")) {
      const path = `pictures/${file.hash}.${extensionOf(name)}`;
      const [source, target] = [this.#cache.pathOf(file.hash), join(this.#folder, path)];
      if (!existsSync(target) && !this.#cache.has(file)) continue;
      try {
        if (!existsSync(target)) linkSync(source, target);
      } catch {
        copyFileSync(source, target);
      }
      this.#unused.delete(path);
      pictures.set(file.hash, path);
      const upload = this.#state.files.upload(file.hash);
      if (upload?.status === "external") pictures.set(upload.url, path);
    }
    return pictures;
  }

  /** Returns the card as Guru showed it, and apart from that what it has hidden. */
  #original({ item }: ExpectedPage, pictures: Map<string, string>): [shown: string, hidden: string] {
    const { contents, files, findings } = this.#state;
    const source = contents.source(item.id);
    const ofConverter = findings.of(item.id).filter(({ source: step }) => step === "transform");
    if (!source || ofConverter.some(({ kind }) => hasTrait(kind, "notConverted")))
      return ['<div class="absent" data-text="This card cannot be shown"></div>', ""];
    const picture: Addresses["picture"] = (location) => {
      const whole = files.get(fileKey(location, item.collectionId));
      const file = location.crop && whole && "hash" in whole ? files.get(croppedKey(whole, location.crop)) : whole;
      return file && "hash" in file ? pictures.get(file.hash) : undefined;
    };
    const card = new StandaloneCard(source.content, source.format ?? undefined, ofConverter.length > 0);
    const html = card.html({ picture, file: () => undefined, link: () => undefined });
    return [guruView(html, new Set(pictures.values())), hiddenView(card.hidden)];
  }

  #render(
    expected: ExpectedPage,
    pictures: Map<string, string>,
    conflicts: readonly ConflictVersions[],
    hits: Hits,
  ): string {
    const { pages, items, rows, databases } = this.#state;
    const { item, body, properties } = expected;
    const observed = pages.observed(item.id);
    const titleAt = (pageId: string): string | undefined => {
      const linked = items.get(pages.itemOf(pageId) ?? "");
      return linked && titleOf(this.#state, linked);
    };
    const titles = [escapeHtml(items.require(item.id).title), escapeHtml(item.title)] as const;
    const [guruTitle, notionTitle] = markDifferences(...titles) ?? [];
    const notes = conflictsView(conflicts) + cleanupView(hits);
    const viewing: Viewing = {
      body: observed ?? body,
      picture: (key) => pictures.get(key),
      link: (url) => (this.#dryRun && url.startsWith("https://app.notion.com/") ? "" : url),
      title: titleAt,
      name: (id) => titleAt(id) ?? this.#people.get(id) ?? id,
    };
    const databaseKey = rows.databaseOf(item.id);
    const [header, blocks] = [
      (observed ?? body).slice(0, databaseKey ? 0 : 1),
      (observed ?? body).slice(databaseKey ? 0 : 1),
    ];
    const order = Object.values((databaseKey && databases.get(databaseKey)?.fields) || {}).map(({ id }) => id);
    const [original, hidden] = this.#original(expected, pictures);
    const plain = [original, notionView(blocks, viewing)] as const;
    const [guru, notion] = markDifferences(...plain) ?? [];
    const count = (marked: number | undefined, mark: string): string =>
      marked === undefined
        ? "too different to mark"
        : marked > 0
          ? `<mark class="${mark}">${plural(marked, "word")} only here</mark>`
          : "";
    const values = propertiesView(properties, order, viewing) + notionView(header, viewing);
    return `${documentHead(item.title, `${CARD_POLICY}; ${this.#script.policy}`)}
<link rel="stylesheet" href="preview.css">
${this.#script.html}
</head>
<body>
<div class="preview">
${notes && `<div class="notes">${notes}</div>`}
<header>${heading("guru", "Guru", count(guru?.marked, "lost"))}${heading("notion", observed ? "Notion, as it was read back" : "Notion", count(notion?.marked, "added"))}</header>
${side("guru", guruTitle?.html ?? titles[0], (guru?.html ?? plain[0]) + hidden)}
${side("notion", notionTitle?.html ?? titles[1], values + (notion?.html ?? plain[1]))}
</div>
</body>
</html>
`;
  }

  /** Returns the preview's path from the report's folder. */
  write(expected: ExpectedPage, conflicts: readonly ConflictVersions[] = []): string {
    const { contents, pages } = this.#state;
    const { id } = expected.item;
    const pictures = this.#pictures(expected);
    const original = this.#state.items.require(id);
    const hits = countHits(this.#state, [original]).filter((rule) => rule.hits > 0);
    const name = `${digest([VERSION, this.#script.policy, id, original.title, hits, contents.sourceDigest(id), expected.body, expected.properties, pages.observed(id), [...pictures], this.#dryRun, conflicts])}.html`;
    if (!this.#unused.delete(name)) {
      // A killed run must not leave half a file under a name that the next one trusts.
      writeFileSync(join(this.#folder, "partial"), this.#render(expected, pictures, conflicts, hits), { mode: 0o600 });
      renameSync(join(this.#folder, "partial"), join(this.#folder, name));
    }
    return `${FOLDER}/${name}`;
  }

  /** Removes what earlier reports made and this one does not show, such as a card that is private now. */
  sweep(): void {
    for (const name of this.#unused) rmSync(join(this.#folder, name), { force: true });
  }
}
