import { writeFileSync } from "node:fs";
import { pathShape } from "../../core/shapes.ts";
import { VERSION } from "../../core/version.ts";
import { type Fetch, NOTION_VERSION } from "../../notion/client.ts";

const IDS = /[0-9a-f]{8}-?(?:[0-9a-f]{4}-?){3}[0-9a-f]{12}/gi;

/** Notes what the write test sends and learns, in a form that can go into a public bug report. */
export class TestRecord {
  /** Each kind of request is counted by its method, its path and the status of the answer. */
  readonly #requests = new Map<string, number>();
  readonly #secrets: string[] = [];

  watching(fetch: Fetch): Fetch {
    return async (url, init) => {
      const response = await fetch(url, init);
      const { pathname } = new URL(url);
      const key = `${init?.method} ${pathShape(pathname).replace(IDS, ":id")} ${response.status}`;
      if (pathname.includes("/v1/")) this.#requests.set(key, (this.#requests.get(key) ?? 0) + 1);
      return response;
    };
  }

  /** Keeps these names and tokens out of the file, should a message of Notion's repeat them. */
  hide(...secrets: (string | null | undefined)[]): void {
    this.#secrets.push(...secrets.flatMap((secret) => secret || []));
    this.#secrets.sort((a, b) => b.length - a.length);
  }

  #anonymous(text: string): string {
    const unnamed = this.#secrets.reduce((rest, secret) => rest.replaceAll(secret, "[hidden]"), text);
    return unnamed
      .replace(/(https:\/\/[\w.-]*notion\.\w+\/(?:p\/)?)[^\s?#]*-(?=[0-9a-f]{32})/g, "$1")
      .replace(IDS, "[id]")
      .replace(/[\w.+-]+@(?![\w.]*example\b)[\w.-]+/g, "[address]");
  }

  write(path: string, findings: object): void {
    const content = {
      version: VERSION,
      node: process.version,
      platform: process.platform,
      notionVersion: NOTION_VERSION,
    };
    const anonymous = JSON.parse(
      JSON.stringify(findings, (_, value) => (typeof value === "string" ? this.#anonymous(value) : value)),
    );
    const requests = Object.fromEntries([...this.#requests].sort());
    writeFileSync(path, `${JSON.stringify({ ...content, ...anonymous, requests }, null, 2)}\n`);
  }
}
