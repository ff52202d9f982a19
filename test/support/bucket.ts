import S3rver from "s3rver";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "./world.ts";

/** Starts an S3 server with the bucket "wiki", and puts it into the config. */
export async function useBucket(world, s3 = {}) {
  const server = new S3rver({
    address: "127.0.0.1",
    port: 0,
    silent: true,
    vhostBuckets: false,
    directory: temporaryFolder(),
    configureBuckets: [{ name: "wiki" }],
  });
  const { port } = await server.run();
  onTestFinished(() => server.close());
  Object.assign(world.env, { AWS_ACCESS_KEY_ID: "S3RVER", AWS_SECRET_ACCESS_KEY: "S3RVER" });
  Object.assign(world.config, { s3: { bucket: "wiki", endpoint: `http://127.0.0.1:${port}`, ...s3 } });
}
