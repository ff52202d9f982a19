import { describe, expect, test } from "vitest";
import { isPublicIp } from "../../src/core/net/addresses.ts";
import { Downloads, extract } from "../../src/extract/index.ts";
import { pipeline } from "../../src/operations/pipeline.ts";
import { Guru, png } from "../support/guru.ts";
import { serve } from "../support/servers.ts";
import { closing, kinds, World } from "../support/world.ts";

describe("pictures on other hosts", () => {
  async function withHost(paths) {
    const requests = [];
    const host = await closing(
      serve((request, response, url) => {
        requests.push([url.pathname, request.headers.authorization]);
        if (url.pathname === "/hop.png") response.writeHead(302, { location: `${host.origin}/a.png` }).end();
        else response.end(png("outside"));
      }),
    );
    return {
      requests,
      host,
      world: new World(
        new Guru()
          .collection("Docs")
          .card("A", "Docs", paths.map((path) => `<p><img src="${host.origin}${path}"></p>`).join("")),
      ),
    };
  }
  const copying = (mayConnect) =>
    pipeline(
      async (run) => {
        const { scope } = await extract(run, "extract");
        return { scope, downloads: new Downloads(run, undefined, mayConnect) };
      },
      { begins: true },
    );

  test("stay links, and are not fetched", async () => {
    const { world, requests, host } = await withHost(["/a.png", "/render?id=7"]);
    await world.run("migrate");
    expect([world.notion.content("A"), requests]).toEqual([
      [`image ${host.origin}/a.png`, `bookmark ${host.origin}/render?id=7`],
      [],
    ]);
  });

  test("that become bookmarks are counted by audit, and warned of with the flag that copies them", {
    tags: "sweep",
  }, async () => {
    const { world } = await withHost(["/a.png", "/render?id=7"]);
    const { json } = await (await world.serve()).cli("audit", "--json");
    const advice = { kind: "picture-not-copied", message: expect.stringContaining("--copy-outside-pictures") };
    expect(json).toMatchObject({ collections: [{ picturesAsBookmarks: 1 }], warnings: [advice] });
    expect((await world.run("migrate")).warnings).toMatchObject([advice]);
    const { warnings } = await world.run(
      copying(() => true),
      { copyOutsidePictures: true },
    );
    expect([warnings, world.notion.content("A")[1]]).toEqual([[], expect.stringMatching(/^image </)]);
  });

  test("are copied on request, without Guru's credentials", async () => {
    const { world, requests } = await withHost(["/a.png"]);
    await world.run(
      copying(() => true),
      { copyOutsidePictures: true },
    );
    expect([world.notion.content("A"), requests]).toEqual([["image <a.png>"], [["/a.png", undefined]]]);
  });

  test("are refused at a private address, by number or by name", async () => {
    const { world, requests, host } = await withHost(["/a.png"]);
    world.guru.card("B", "Docs", `<img src="${host.origin.replace("127.0.0.1", "localhost")}/b.png">`);
    const { warnings } = await world.run("migrate", { copyOutsidePictures: true });
    expect([warnings.map(({ message }) => message.includes("private address")), requests]).toEqual([[true, true], []]);
  });

  test("are refused when a redirect leads to a private address", async () => {
    const { world, requests } = await withHost(["/hop.png"]);
    const { warnings } = await world.run(
      copying(() => requests.length === 0),
      { copyOutsidePictures: true },
    );
    expect([kinds(warnings), requests]).toEqual([["picture-not-copied"], [["/hop.png", undefined]]]);
  });

  test("private means every address that is not on the open internet", () => {
    const refused = [
      "10.1.2.3",
      "172.16.0.1",
      "192.168.1.1",
      "169.254.0.9",
      "100.64.0.1",
      "0.0.0.0",
      "::1",
      "fd00::1",
      "fe80::1",
      "::ffff:10.0.0.1",
      "64:ff9b::a00:1",
    ];
    expect([...refused, "93.184.216.34", "2606:2800::1"].filter(isPublicIp)).toEqual(["93.184.216.34", "2606:2800::1"]);
  });
});
