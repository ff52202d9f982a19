import { once } from "node:events";
import { request as forward } from "node:http";
import { pipeline } from "node:stream/promises";
import { DeleteObjectCommand, ListObjectsV2Command, PutObjectCommand } from "@aws-sdk/client-s3";
import { startBucket } from "./s3-servers.ts";
import { serve } from "./servers.ts";
import { closing, temporaryFolder } from "./world.ts";

/**
 * Starts an S3 server with the bucket "wiki", and puts it into the config. Each request is noted on its way there, and
 * `fault` may give a status to answer it with.
 */
export async function useBucket(world, s3 = {}) {
  const server = await closing(startBucket(temporaryFolder()));
  const bucket = {
    requests: [],
    fault: (_request) => undefined,
    async keys() {
      const { Contents = [] } = await server.client.send(new ListObjectsV2Command({ Bucket: "wiki" }));
      return Contents.map(({ Key }) => Key);
    },
    removeByHand: (Key) => server.client.send(new DeleteObjectCommand({ Bucket: "wiki", Key })),
    replaceByHand: (Key) => server.client.send(new PutObjectCommand({ Bucket: "wiki", Key, Body: "other" })),
  };
  const front = await closing(
    serve(async (request, response, url) => {
      const { method, headers } = request;
      const noted = { method, headers, path: url.pathname };
      bucket.requests.push(noted);
      const status = bucket.fault(noted);
      if (status) return void response.writeHead(status).end();
      const [reply] = await once(
        request.pipe(forward(server.s3.endpoint + request.url, { method, headers })),
        "response",
      );
      await pipeline(reply, response.writeHead(reply.statusCode, reply.headers));
    }),
  );
  Object.assign(world.env, server.env);
  Object.assign(world.config, { s3: { ...server.s3, endpoint: front.origin, ...s3 } });
  return bucket;
}
