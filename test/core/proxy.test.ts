import { promises } from "node:dns";
import { writeFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { get } from "../../src/core/net/get.ts";
import { proxiesFrom, proxyFor } from "../../src/core/net/proxy.ts";
import { useBucket } from "../support/bucket.ts";
import { fileUrl, Guru } from "../support/guru.ts";
import { startProxy } from "../support/proxy.ts";
import { World } from "../support/world.ts";

test.each([
  ["", "https://api.notion.com", true],
  ["*", "https://api.notion.com", false],
  ["notion.com", "https://api.notion.com", false],
  ["other.example, .NOTION.com", "https://api.notion.com", false],
  ["*.notion.com:443", "https://api.notion.com", false],
  ["notion.com:8443", "https://api.notion.com", true],
  ["otion.com", "https://api.notion.com", true],
  ["10.0.0.0/8", "https://10.1.2.3", false],
  ["10.0.0.0/8", "https://11.1.2.3", true],
  ["::1", "https://[::1]", false],
  ["", "http://127.0.0.1:8080", false],
  ["", "http://pictures.example", true],
])("with NO_PROXY=%s, %s goes through the proxy: %s", (NO_PROXY, url, proxied) => {
  const proxies = proxiesFrom({ https_proxy: "proxy.example:3128", HTTP_PROXY: "http://proxy.example:3128", NO_PROXY });
  expect(proxyFor(proxies, new URL(url))).toBe(proxied ? "http://proxy.example:3128" : undefined);
});

test("a proxy that is no HTTP one is refused, without repeating its password", () => {
  const [environment, url] = [{ HTTPS_PROXY: "socks5://ann:secret@proxy.example" }, new URL("https://api.notion.com")];
  expect(() => proxyFor(proxiesFrom(environment), url)).toThrow(/^HTTPS_PROXY must be(?!.*secret).*NO_PROXY=\*/);
  expect(proxyFor(proxiesFrom({ ...environment, NO_PROXY: "*" }), url)).toBeUndefined();
});

/** Only the proxy knows these names, and nothing looks them up. */
async function behindProxy() {
  const world = new World(
    new Guru()
      .collection("Docs")
      .card("Card", "Docs", `<img src="${fileUrl("a")}">`)
      .upload("a"),
  );
  await useBucket(world, { store: "all" });
  await world.serve();
  const { s3 } = world.config;
  const origins = {
    "guru.localhost": world.env.GURU_CONTENT_URL,
    "notion.localhost": world.env.NOTION_API_URL,
    "s3.localhost": s3.endpoint,
  };
  const proxy = await startProxy(origins);
  writeFileSync(world.path("config.json"), JSON.stringify({ s3: { ...s3, endpoint: "https://s3.localhost" } }));
  const direct = { ...world.env, HTTPS_PROXY: proxy.url };
  world.env = {
    ...direct,
    GURU_API_URL: "https://guru.localhost/api/v1",
    GURU_CONTENT_URL: "https://guru.localhost",
    NOTION_API_URL: "https://notion.localhost",
  };
  return { world, proxy, direct };
}

test("Guru, Notion and S3 are reached through the proxy, once its certificate is trusted as the error advises", {
  tags: "sweep",
}, async () => {
  const { world, proxy, direct } = await behindProxy();
  const proxied = world.env;
  const only = { Guru: ["GURU_API_URL"], Notion: ["NOTION_API_URL"], S3: [] };
  for (const [service, names] of Object.entries(only)) {
    world.env = { ...direct, ...Object.fromEntries(names.map((name) => [name, proxied[name]])) };
    const { code, json } = await world.cli("migrate", "--json");
    expect([code, json.problems]).toEqual([
      2,
      [{ kind: "certificate", message: expect.stringMatching(`of ${service} .*NODE_EXTRA_CA_CERTS`) }],
    ]);
  }
  expect(proxy.asked.length).toBeLessThan(10);

  world.env = { ...proxied, NODE_EXTRA_CA_CERTS: proxy.certificate };
  const { code, json } = await world.cli("migrate", "--full", "--json");
  expect([code, json.problems, json.validation.read.length]).toEqual([0, [], 1]);
  expect(new Set(proxy.asked)).toEqual(new Set(["guru.localhost", "notion.localhost", "s3.localhost"]));
});

test.each(["GURU_API_URL", "NOTION_API_URL"])(
  "a proxy that wants a password for %s is named as the cause",
  async (name) => {
    const { world, proxy, direct } = await behindProxy();
    proxy.refusal = 407;
    world.env = { ...direct, [name]: world.env[name] };
    world.allHooks = () => ({});
    expect((await world.attempt("migrate")).error).toMatchObject({
      kind: "proxy",
      message: expect.stringContaining("HTTP 407"),
    });
  },
);

test("the guard on private addresses holds behind a proxy, also for a name that cannot be resolved here", async () => {
  const proxy = await startProxy({ "unused.localhost": "" });
  const lookup = vi.spyOn(promises, "lookup");
  onTestFinished(() => lookup.mockRestore());
  const options = {
    headersFor: () => ({}),
    mayConnect: (_, ip) => ip !== "127.0.0.1",
    mayTrustProxy: () => false,
    proxies: proxiesFrom({ HTTPS_PROXY: proxy.url }),
    timeoutMs: 1000,
    signal: new AbortController().signal,
  };
  lookup.mockResolvedValueOnce([{ address: "127.0.0.1", family: 4 }]).mockRejectedValueOnce(new Error("ENOTFOUND"));
  for (const host of ["127.0.0.1", "inside.localhost", "unknown.localhost"])
    await expect(get(`https://${host}/a.png`, options)).rejects.toMatchObject({ kind: "private-address" });
  expect(proxy.asked).toEqual([]);
});
