import { createHash, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type Server } from "node:http";
import { messageOf, Stop } from "../../core/errors.ts";
import { parseJson } from "../../core/text/text.ts";

export interface Listening {
  host: string;
  port: number;
  secret: string;
}

const LARGEST_BODY = 2 ** 20;

/** Hashes have one length, so neither the secret's content nor its length shows in the time that this takes. */
function isSecret(given: string, secret: string): boolean {
  const [a, b] = [given, secret].map((text) => createHash("sha256").update(text).digest());
  return a !== undefined && b !== undefined && timingSafeEqual(a, b);
}

async function readBody(request: IncomingMessage): Promise<string | undefined> {
  if (Number(request.headers["content-length"]) > LARGEST_BODY) return undefined;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    if (size > LARGEST_BODY) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}

export interface WebhookHandlers {
  /** Gets each delivery that has the secret. Its body is undefined if that is too large, or no JSON. */
  onDelivery(body: unknown): void;
  onAnswer(request: IncomingMessage, status: number): void;
}

async function statusFor(request: IncomingMessage, secret: string, { onDelivery }: WebhookHandlers): Promise<number> {
  const { pathname, searchParams } = new URL(request.url ?? "/", "http://localhost");
  if (pathname === "/health") return request.method === "GET" || request.method === "HEAD" ? 200 : 405;
  // Guru can be given an address and nothing else, so the secret is part of the address. A proxy may use the header.
  const given = searchParams.get("secret") ?? request.headers.authorization?.replace(/^Bearer /i, "") ?? "";
  if (!isSecret(given.replaceAll(" ", "+"), secret.replaceAll(" ", "+"))) return 401;
  if (pathname !== "/webhook") return 404;
  if (request.method !== "POST") return 405;
  const body = await readBody(request);
  const delivered = body === undefined ? undefined : parseJson(body);
  onDelivery(delivered);
  return body === undefined ? 413 : delivered === undefined ? 400 : 202;
}

/** `POST /webhook?secret=…` takes Guru's events, and `GET /health` answers anybody. */
export async function listenForWebhooks({ host, port, secret }: Listening, handlers: WebhookHandlers): Promise<Server> {
  const server = createServer({ requestTimeout: 15_000, headersTimeout: 10_000 }, async (request, response) => {
    const status = await statusFor(request, secret, handlers).catch(() => 400);
    if (status !== 200) handlers.onAnswer(request, status);
    response
      .writeHead(status, { "content-type": "application/json", connection: "close" })
      .end(JSON.stringify({ ok: status < 300 }));
  });
  try {
    await once(server.listen(port, host), "listening");
    return server;
  } catch (error) {
    throw new Stop(
      "usage",
      `Cannot listen on ${host}:${port} (${messageOf(error)}). Choose another port with --listen.`,
    );
  }
}
