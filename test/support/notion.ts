// Looks into the sandbox, and acts in it as a person would.

import { compileFilter } from "../../src/sandbox/notion/values.ts";
import { FaultySandbox } from "./faulty-sandbox.ts";
import { blockLine } from "./outline.ts";

export const NOTION_TOKEN = "ntn_test_0123456789";

export const PERSON_ID = "0e750000-0000-4000-8000-000000000002";
export const OWNER_ID = "0e750000-0000-4000-8000-000000000003";

const live = (node) => node.children.filter((child) => !child.trashed);
const spansOf = (items) =>
  items?.map(({ text, mention, equation, annotations }) => ({
    ...annotations,
    text: text?.content ?? (mention ? "@" : `$${equation.expression}$`),
    url: mention ? `https://app.notion.com/p/${mention.page.id.replaceAll("-", "")}` : text?.link?.url,
  }));
export const titleOf = (node) => (JSON.parse(node.json).title ?? []).map(({ text }) => text.content).join("");

export class TestNotion extends FaultySandbox {
  calls = [];
  fault = (_call) => undefined;
  /** How Notion changes a text and a link when it stores them. */
  alter = { text: (text) => text, link: (url) => url };
  /** Changes the JSON of a reply, given the path that was asked for. */
  rewrite;

  constructor(options = {}) {
    super({ token: NOTION_TOKEN, ...options });
    this.intercept = (call) => {
      this.calls.push(call);
      return this.fault(call);
    };
    const send = this.fetch;
    const altered = (key, value) =>
      key === "content"
        ? this.alter.text(value)
        : key === "link" && value
          ? { url: this.alter.link(value.url) }
          : value;
    this.fetch = async (url, init = {}) => {
      const body = typeof init.body === "string" ? JSON.stringify(JSON.parse(init.body), altered) : init.body;
      const response = await send(url, { ...init, body });
      if (!response.ok || !url.includes("/v1/") || !this.rewrite) return response;
      const reply = await response.json();
      this.rewrite(reply, new URL(url).pathname);
      return Response.json(reply);
    };
  }

  /** From here on the token is a personal one: it is a bot by its own word, and writes in its owner's name. */
  usePersonalToken(ownerId = OWNER_ID) {
    this.store.actor = ownerId;
    this.rewrite = (reply, path) => {
      if (path.endsWith("users/me")) reply.bot.owner = { type: "user", user: { object: "user", id: ownerId } };
    };
  }

  get root() {
    return this.store.page(this.parentId);
  }

  nodes(from = this.root) {
    return live(from).flatMap((node) => [node, ...this.nodes(node)]);
  }

  /** The title of the page directly under the root that holds this page or row. */
  topOf(title) {
    let node = this.page(title);
    while (node.parent !== this.root) node = node.parent;
    return titleOf(node);
  }

  /** Every address in a block, value or comment that leads to Guru. */
  guruLinks() {
    const all = [
      ...this.nodes().map(({ json }) => json),
      ...this.store.comments.map(({ text }) => JSON.stringify(text)),
    ];
    return all.flatMap((json) =>
      [...json.matchAll(/(?<!"(?:content|plain_text)":)"(https:[^" ]*getguru[^" ]*)"/g)].map(([, url]) => url),
    );
  }

  pages(title) {
    return this.nodes().filter((node) => node.type === "child_page" && titleOf(node) === title);
  }

  page(title) {
    const pages = this.pages(title);
    if (pages.length !== 1) throw new Error(`${pages.length} pages are called ${title}`);
    return pages[0];
  }

  /** The first block of a page whose line holds the text. */
  block(title, text) {
    return this.nodes(this.page(title)).find((node) => this.line(node).includes(text));
  }

  #target(url) {
    const [, page, block] = /^https:\/\/app\.notion\.com\/p\/(\w+)(?:#(\w+))?$/.exec(url) ?? [];
    if (!page) return url.includes("getguru.com") ? "guru" : url;
    const node = this.store.find(page);
    return `${this.store.isTrashed(node) ? "trashed " : ""}page ${titleOf(node)}${block ? ` at ${this.line(this.store.find(block), () => "")}` : ""}`;
  }

  line(node, link = (span) => this.#target(span.url)) {
    if (node.type.startsWith("child_")) return `${node.type.slice("child_".length)} ${titleOf(node)}`.trim();
    const payload = JSON.parse(node.json);
    if (payload.page_id) return `link to ${titleOf(this.store.find(payload.page_id))}`;
    const upload = payload.file_upload && this.store.upload(payload.file_upload.id);
    const block = {
      ...payload,
      type: node.type,
      text: spansOf(payload.rich_text) ?? (payload.expression && [{ text: payload.expression }]),
      caption: spansOf(payload.caption),
      cells: payload.cells?.map(spansOf),
      file: upload ? { url: `<${upload.name}>` } : payload.external,
      toggleable: payload.is_toggleable,
    };
    return blockLine({ ...block, ratio: payload.width_ratio }, link);
  }

  /** Everything under a node, with no ids in it. */
  dump(from = this.root, depth = 0) {
    return live(from).flatMap((node) => ["  ".repeat(depth) + this.line(node), ...this.dump(node, depth + 1)]);
  }

  /** The pages and the links to them. */
  tree() {
    return this.dump().filter((line) => /^ *(page|link to|database)\b/.test(line));
  }

  /** A card's page, without the grey line at its top. */
  content(title) {
    return this.dump(this.page(title)).filter((line) => !line.includes("Original in Guru"));
  }

  /** A row's values by the name of their property, with users and related rows by name. */
  row(title) {
    const node = typeof title === "string" ? this.page(title) : title;
    const values = JSON.parse(node.json);
    const show = ({ id, type }) => {
      if (type === "title" || type === "rich_text") return (values[id] ?? []).map(({ text }) => text.content).join("");
      if (type === "people")
        return (values[id] ?? []).map((user) => this.store.users.find((each) => each.id === user).name);
      return type === "relation"
        ? (values[id] ?? []).map((row) => titleOf(this.store.find(row)))
        : (values[id] ?? null);
    };
    return Object.fromEntries(
      this.store.sourceIn(node.parent).properties.map((property) => [property.name, show(property)]),
    );
  }

  /** The titles of the rows that the linked views on a page show. */
  shownOn(title) {
    const views = this.store.views.filter(({ holder }) => holder.parent === this.page(title) && !holder.trashed);
    return views
      .flatMap(({ source, filter }) =>
        live(source.database)
          .filter((row) => compileFilter(source.properties, filter)(JSON.parse(row.json)))
          .map(titleOf),
      )
      .sort();
  }

  /** Each discussion on a page, as the texts of its comments. */
  threads(page) {
    const comments = this.store.comments.filter(
      (comment) => comment.page === (typeof page === "string" ? this.page(page) : page),
    );
    const texts = (id) =>
      comments
        .filter(({ discussionId }) => discussionId === id)
        .map(({ text }) => text.map((item) => item.text.content).join(""));
    return [...new Set(comments.map(({ discussionId }) => discussionId))].map(texts);
  }

  /** Everything, with values, views and comments, in a form that does not depend on the order of rows. */
  everything(node = this.root) {
    const below = live(node).map((child) => this.everything(child));
    const views = this.store.views
      .filter(({ holder }) => holder === node)
      .map(({ name, filter, sorts }) => [
        name,
        JSON.stringify(filter)?.replace(/"(%3A|:)\w{6}"/g, "id"),
        sorts?.length,
      ]);
    const values = this.store.sourceIn(node.parent) && this.row(node);
    return {
      line: this.line(node),
      icon: node.icon,
      values,
      views,
      threads: this.threads(node),
      below: node.type === "child_database" ? below.map((row) => JSON.stringify(row)).sort() : below,
    };
  }

  async asPerson(method, path, body?) {
    const [intercept, actor] = [this.intercept, this.store.actor];
    [this.intercept, this.store.actor] = [() => undefined, PERSON_ID];
    const headers = { authorization: `Bearer ${NOTION_TOKEN}`, "notion-version": "2026-03-11" };
    const response = await this.fetch(`https://sandbox.invalid/v1/${path}`, {
      method,
      headers,
      body: body && JSON.stringify(body),
    });
    [this.intercept, this.store.actor] = [intercept, actor];
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }

  retype(node, content) {
    return this.asPerson("PATCH", `blocks/${node.id}`, { [node.type]: { rich_text: [{ text: { content } }] } });
  }

  trash(node) {
    return this.asPerson("DELETE", `blocks/${node.id}`);
  }

  async addBlock(parent, content, after?) {
    const position = after && { type: "after_block", after_block: { id: after.id } };
    const children = [{ paragraph: { rich_text: [{ text: { content } }] } }];
    const { results } = await this.asPerson("PATCH", `blocks/${parent.id}/children`, { children, position });
    return this.store.find(results[0].id);
  }

  /** Puts in a block that no request could make. */
  addOddBlock(parent, type, payload = {}) {
    return Object.assign(this.store.add(parent, type, payload), { createdBy: PERSON_ID, editedBy: PERSON_ID });
  }

  comment(node, content) {
    return this.asPerson("POST", "comments", { parent: { block_id: node.id }, rich_text: [{ text: { content } }] });
  }

  setValues(page, properties) {
    return this.asPerson("PATCH", `pages/${page.id}`, { properties });
  }

  rename(page, content) {
    return this.setValues(page, { title: { title: [{ text: { content } }] } });
  }

  move(page, parent) {
    return this.asPerson("POST", `pages/${page.id}/move`, { parent: { page_id: parent.id } });
  }

  /** The data source of the only database, or of the one with this title. */
  source(title?) {
    return [...this.store.sources.values()].find(({ database }) => !title || titleOf(database) === title);
  }

  property(name, title?) {
    return this.source(title).properties.find((each) => each.name === name);
  }

  addDatabase(parent, content) {
    return this.asPerson("POST", "databases", {
      parent: { type: "page_id", page_id: parent.id },
      title: [{ text: { content } }],
      initial_data_source: { properties: { Name: { title: {} }, Note: { rich_text: {} } } },
    });
  }

  /** Makes a wiki under the root, which only a person can. */
  addWiki(content = "Wiki") {
    const database = this.store.add(this.root, "child_database", { title: [{ text: { content } }] });
    const source = {
      id: this.store.newId(),
      database,
      isWiki: true,
      properties: [{ id: "title", name: "Seite", type: "title", options: [] }],
    };
    this.store.sources.set(source.id.replaceAll("-", ""), source);
    this.addVerification(source);
    return database;
  }

  addVerification({ properties }) {
    properties.push(
      { id: "verification_owner", name: "Besitzer", type: "people", options: [] },
      { id: "verification", name: "Prüfung", type: "verification", options: [] },
    );
  }

  addRow(source, content) {
    const properties = { Name: { title: [{ text: { content } }] } };
    return this.asPerson("POST", "pages", { parent: { data_source_id: source.id }, properties });
  }

  addPage(parent, content) {
    return this.asPerson("POST", "pages", {
      parent: { page_id: parent.id },
      properties: { title: { title: [{ text: { content } }] } },
    });
  }
}
