// What the figures are held against.
import { Client } from "@notionhq/client";
import { markdownToBlocks } from "@tryfabric/martian";
import TurndownService from "turndown";
import { FaultySandbox } from "../test/support/faulty-sandbox.ts";

const turndown = new TurndownService();

/** The usual chain of packages. */
export function packageChain(html) {
  return markdownToBlocks(turndown.turndown(html));
}

/** The usual script: create each page, append its blocks, then update each block that links to a card. Returns its requests. */
export async function plainLoader({ folders, cards }) {
  const sandbox = new FaultySandbox();
  let requests = 0;
  sandbox.intercept = () => void requests++;
  const notion = new Client({ auth: "bench", notionVersion: "2026-03-11", fetch: sandbox.fetch });
  const [pages, parents, linking] = [
    new Map(),
    new Map(folders.flatMap(({ id, items }) => items.map((item) => [item, id]))),
    [],
  ];
  for (const { id, shortId, title, content = "" } of [...folders, ...cards]) {
    const parent = { page_id: pages.get(parents.get(id)) ?? sandbox.parentId };
    const page = await notion.pages.create({
      parent,
      properties: { title: { title: [{ text: { content: title } }] } },
    });
    pages.set(id, page.id).set(shortId, page.id);
    const blocks = packageChain(content).map(({ paragraph }) => ({
      paragraph: {
        rich_text: paragraph.rich_text.map(({ text }) => ({
          text: { content: text.content, link: text.link && { url: text.link.url } },
        })),
      },
    }));
    for (let from = 0; from < blocks.length; from += 100) {
      const children = blocks.slice(from, from + 100);
      const { results } = await notion.blocks.children.append({ block_id: page.id, children });
      linking.push(
        ...children
          .map((block, index) => ({ block_id: results[index].id, ...block }))
          .filter((block) => JSON.stringify(block).includes("getguru.com")),
      );
    }
  }
  for (const block of linking) {
    const relinked = JSON.stringify(block).replace(
      /https:\/\/app\.getguru\.com\/card\/(\w+)[^"]*/g,
      (_, id) => `https://app.notion.com/p/${pages.get(id).replaceAll("-", "")}`,
    );
    await notion.blocks.update(JSON.parse(relinked));
  }
  return requests;
}

const contentOf = (node) => node.children.filter(({ type, trashed }) => !trashed && !type.startsWith("child_"));

/** The appends that a block needs, besides the request that carries it at this level, if every id were known for free. */
function appendsFor(node, level) {
  const children = contentOf(node);
  if (node.type === "table" && level === 3) return Number.POSITIVE_INFINITY;
  const apart = children.map((child) => appendsFor(child, 1));
  let total = apart.reduce((sum, count) => sum + count, 0);
  const choices = node.type === "table" ? [] : [total + Math.ceil(children.length / 100)];
  for (const [index, child] of (level < 3 ? children.slice(0, 100) : []).entries()) {
    total += appendsFor(child, level + 1) - apart[index];
    choices.push(total + Math.ceil((children.length - index - 1) / 100));
  }
  return Math.min(...choices);
}

/** The fewest requests that could write what the sandbox holds, given 100 children and three levels a request. */
export function fewestRequests(sandbox) {
  const pagesUnder = (node) =>
    node.children.filter(({ type }) => type === "child_page").flatMap((page) => [page, ...pagesUnder(page)]);
  const pages = pagesUnder(sandbox.store.page(sandbox.parentId)).reduce(
    (sum, page) => sum + 1 + appendsFor(page, 0),
    0,
  );
  return { pages, files: 2 * new Set([...sandbox.store.uploads.values()].map(({ hash }) => hash)).size };
}
