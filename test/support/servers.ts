// The stand-ins on loopback.

import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { GuruStandIn } from "../../src/sandbox/guru.ts";

export const GURU_TOKEN = "guru-test-token-0123";

export async function serve(handle) {
  const server = createServer({ keepAliveTimeout: 120_000 }, async (request, response) => {
    try {
      await handle(request, response, new URL(request.url, `http://${request.headers.host}`));
    } catch {
      response.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    close: () => void server.close().closeAllConnections(),
  };
}

/**
 * `intercept(url, response, search)` may answer itself and return true, or return a status or a JSON value to answer
 * with. `rewrite(reply, url)` returns what to send in place of the stand-in's JSON.
 */
export async function serveGuru(workspace) {
  const standIn = new GuruStandIn(workspace);
  const guru = { requests: [], intercept: (_url, _response, _search) => undefined, rewrite: undefined };
  const server = await serve(async (request, response, url) => {
    guru.requests.push(`${request.method} ${url.pathname}`);
    const isKnown = atob(request.headers.authorization?.slice("Basic ".length) ?? "").endsWith(`:${GURU_TOKEN}`);
    const search = (await buffer(request)).toString();
    const own = isKnown ? guru.intercept(url, response, search) : 401;
    if (own === true) return;
    if (typeof own === "number") return void response.writeHead(own).end(JSON.stringify({ description: "No." }));
    if (own) return void response.end(JSON.stringify(own));
    const { status, headers, body } = standIn.reply(url, search);
    const isChanged = guru.rewrite && status === 200 && url.pathname.startsWith("/api/");
    const sent = isChanged ? [JSON.stringify(guru.rewrite(JSON.parse(Buffer.concat([...body])), url))] : body;
    await pipeline(Readable.from(sent), response.writeHead(status, headers));
  });
  return Object.assign(guru, server);
}

export async function serveNotion(sandbox, latencyMs = 0) {
  const server = await serve(async (request, response, url) => {
    const bytes = await buffer(request);
    const type = request.headers["content-type"] ?? "";
    const body = type.startsWith("multipart/")
      ? await new Response(bytes, { headers: { "content-type": type } }).formData()
      : bytes.toString();
    if (latencyMs) await sleep(latencyMs / 2);
    const reply = await sandbox.fetch(url.href, {
      method: request.method,
      headers: request.headers,
      body: body || undefined,
    });
    if (latencyMs) await sleep(latencyMs / 2);
    await pipeline(reply.body ?? [], response.writeHead(reply.status, Object.fromEntries(reply.headers)));
  });
  return server;
}
