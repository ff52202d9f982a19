import { describe, expect, test } from "vitest";
import { useBucket } from "../support/bucket.ts";
import { idOf, tangled } from "../support/guru.ts";
import { World } from "../support/world.ts";

const statuses = ({ checks }) => Object.fromEntries(checks.map(({ name, status }) => [name, status]));

describe("doctor", () => {
  test("checks everything without a write to Notion", async () => {
    const world = new World(tangled(), { uploadLimit: 5 * 2 ** 20 });
    await useBucket(world);
    const { code, json } = await (await world.serve()).cli("doctor", "--json");
    expect(statuses(json)).toEqual({
      "Guru token": "ok",
      "Guru cards": "ok",
      "Notion token": "ok",
      "Parent page": "ok",
      Users: "warning",
      Comments: "ok",
      Uploads: "warning",
      S3: "ok",
      "Write test": "skipped",
    });
    expect([code, world.notion.calls.filter(({ writes }) => writes)]).toEqual([0, []]);
  });

  test("names every fault at once, each with its remedy", async () => {
    const world = new World(tangled());
    await useBucket(world, { bucket: "missing" });
    await world.serve();
    world.env.GURU_TOKEN = "wrong";
    const { code, stdout } = await world.cli("doctor", "--parent", idOf("unshared"));
    expect([code, stdout]).toEqual([
      2,
      expect.stringMatching(/✗ Guru token.*API Access[\s\S]*✗ Parent page.*Connections[\s\S]*✗ S3.*Check "s3"/),
    ]);
  });
});
