import { randomBytes } from "node:crypto";
import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import type { PutObjectCommandInput, S3Client } from "@aws-sdk/client-s3";
import type { Dispatcher } from "undici";
import { z } from "zod";
import type { Options, S3Settings } from "../../core/config/options.ts";
import { ItemFailure, messageOf, on, Stop } from "../../core/errors.ts";
import { blockedPath } from "../../core/net/blocked-path.ts";
import { viaProxy } from "../../core/net/proxy.ts";
import { contentTypeOf, extensionOf } from "./names.ts";
import type { LocalFile } from "./upload.ts";

const SILENCE_MS = 120_000;
/** Servers that keep objects as files take 255 bytes for each part of a key. */
const NAME_BYTES = 200;

/** A browser would run the scripts in a file of these types, with the rights of the bucket's domain. */
const RUNS_IN_A_BROWSER = /html|[/+]xml$|^message\/|^multipart\//;
/** A file up to this size is read in, since the SDK cannot send a stream again after a fault. */
const BUFFERED_BYTES = 2 * 2 ** 20;

/** Staged files have this folder to themselves, so whatever is in it may be deleted. */
export const STAGING_FOLDER = "on-the-way-to-notion";

function pathUnderPrefix({ prefix }: S3Settings, ...parts: (string | undefined)[]): string {
  return [prefix.replace(/^\/+|\/+$/g, ""), ...parts].filter(Boolean).join("/");
}

/** Returns a name with letters, their marks and digits alone, cut to what any server takes, with its extension. */
function nameInKey(name: string): string {
  const plain = name.replace(/[^\p{L}\p{M}\p{N}._-]+/gu, "_");
  const ending = extensionOf(plain) ? plain.slice(plain.lastIndexOf(".")) : "";
  const stem = plain.slice(0, plain.length - ending.length);
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(NAME_BYTES - ending.length));
  return stem.slice(0, read) + ending;
}

/** Returns a key with 128 random bits in it, since whoever knows the key can read the file. */
export function newKey(settings: S3Settings, name: string, folder?: string): string {
  return pathUnderPrefix(settings, folder, randomBytes(16).toString("hex"), nameInKey(name));
}

function addressAtAws({ bucket, region }: S3Settings): string {
  const domain = region.startsWith("cn-")
    ? "amazonaws.com.cn"
    : region.startsWith("eusc-")
      ? "amazonaws.eu"
      : "amazonaws.com";
  // AWS's certificate does not cover a name with a dot, and some older names cannot be a host's.
  return /^[a-z0-9][a-z0-9-]{1,61}[a-z0-9]$/.test(bucket)
    ? `https://${bucket}.s3.${region}.${domain}`
    : `https://s3.${region}.${domain}/${bucket}`;
}

export function publicUrl(settings: S3Settings, key: string): string {
  const { publicUrl, endpoint, bucket } = settings;
  const base = publicUrl ?? (endpoint ? `${endpoint.replace(/\/+$/, "")}/${bucket}` : addressAtAws(settings));
  return `${base.replace(/\/+$/, "")}/${key.split("/").map(encodeURIComponent).join("/")}`;
}

const answerShape = z.object({ $metadata: z.object({ httpStatusCode: z.number() }) });

/** The bucket has refused a request, or has not answered it. */
export class BucketFailure extends ItemFailure {
  readonly detail: string;
  readonly code: string;
  readonly status: number | undefined;

  constructor(error: unknown) {
    const code = error instanceof Error ? error.name : "Error";
    super("s3", `S3 did not take it (${code}: ${messageOf(error)})`);
    this.detail = `${code}: ${messageOf(error)}`;
    this.code = code;
    this.status = answerShape.safeParse(error).data?.$metadata.httpStatusCode;
  }
}

type S3Request = Pick<Dispatcher.RequestOptions, "method" | "path" | "body" | "query"> & {
  protocol: string;
  headers: Record<string, string>;
};

/** The SDK's own handler takes no proxy of undici's. That one does not know `expect`, which no signature covers. */
function handlerThrough(proxy: Dispatcher): { handle(request: S3Request): Promise<{ response: object }> } {
  return {
    async handle({ protocol, method, path, query, body, headers: { expect: _, ...headers } }) {
      const origin = `${protocol}//${headers.host}`;
      const timeouts = { headersTimeout: SILENCE_MS, bodyTimeout: SILENCE_MS };
      return {
        response: await proxy
          .request({ origin, method, path, query, body, headers, ...timeouts })
          .catch((error: Error) => {
            // The SDK tries again after an error of this name.
            throw blockedPath(error, "S3") ?? Object.assign(new Error(error.message), { name: "TimeoutError" });
          }),
      };
    },
  };
}

// This is no private method, since TypeScript 7.1 then takes the key `Bucket` for the class, and renames it.
function objectFor({ bucket }: S3Settings, Key: string, { name }: Pick<LocalFile, "name">): PutObjectCommandInput {
  const ContentType = contentTypeOf(name);
  const ContentDisposition = RUNS_IN_A_BROWSER.test(ContentType) ? "attachment" : undefined;
  return { Bucket: bucket, Key, ContentType, ContentDisposition };
}

/** Stores files in a bucket that anybody may read from. The AWS SDK is loaded when the first file is stored. */
export class Bucket {
  readonly #settings: S3Settings;
  readonly #options: Pick<Options, "proxies" | "log">;
  #client: Promise<S3Client> | undefined;

  constructor(settings: S3Settings, options: Pick<Options, "proxies" | "log">) {
    this.#settings = settings;
    this.#options = options;
  }

  async #connect(): Promise<S3Client> {
    const { region, endpoint, credentials } = this.#settings;
    if (!credentials) {
      throw new Stop(
        "s3",
        "The config names an S3 bucket. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY in the environment or .env.",
      );
    }
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";
    const { S3Client } = await import("@aws-sdk/client-s3");
    const proxy = await viaProxy(
      this.#options.proxies,
      new URL(publicUrl({ ...this.#settings, publicUrl: undefined }, "")),
    );
    return new S3Client({
      region,
      endpoint,
      credentials,
      forcePathStyle: endpoint !== undefined,
      maxAttempts: 6,
      // Without a logger of its own, the SDK writes its warnings to the console.
      logger: { debug: () => {}, info: () => {}, warn: () => {}, error: () => {} },
      // Left to itself, the SDK may ask the machine's metadata service which defaults to use.
      defaultsMode: "standard",
      // With the default, servers that do not know the newer checksums store them as part of the file.
      requestChecksumCalculation: "WHEN_REQUIRED",
      requestHandler: proxy ? handlerThrough(proxy) : { connectionTimeout: 15_000, socketTimeout: SILENCE_MS },
    });
  }

  async #use<T>(method: "GET" | "PUT" | "DELETE", work: (client: S3Client) => Promise<T>): Promise<T> {
    this.#client ??= this.#connect();
    const client = await this.#client;
    const sent = { method, url: "/", sentAt: performance.now() };
    try {
      const answer = await work(client);
      this.#options.log.request("S3", {
        ...sent,
        status: answerShape.safeParse(answer).data?.$metadata.httpStatusCode,
      });
      return answer;
    } catch (fault) {
      const failure = new BucketFailure(fault);
      this.#options.log.request("S3", { ...sent, status: failure.status, fault });
      throw blockedPath(fault, "S3") ?? failure;
    }
  }

  /** A fault is one file's only if the bucket takes another. Else every page would be written without its files. */
  async #blame(failure: BucketFailure): Promise<never> {
    const key = newKey(this.#settings, "check.txt", STAGING_FOLDER);
    await this.#use("PUT", async (client) => {
      const { PutObjectCommand } = await import("@aws-sdk/client-s3");
      return client.send(new PutObjectCommand({ ...objectFor(this.#settings, key, { name: key }), Body: "check" }));
    }).catch(
      on(BucketFailure, ({ detail }) => {
        throw new Stop(
          "s3",
          `The S3 bucket "${this.#settings.bucket}" cannot be used (${detail}). Check "s3" in the config, its region too, and the AWS keys with their session token.`,
        );
      }),
    );
    await this.remove(key).catch(() => {});
    throw failure;
  }

  /** Stores a file that is soon deleted. It goes in one request, so that a kill leaves no parts, and no cache keeps it. */
  async putBriefly(key: string, file: LocalFile): Promise<void> {
    await this.#use("PUT", async (client) => {
      const { PutObjectCommand } = await import("@aws-sdk/client-s3");
      const Body = file.size > BUFFERED_BYTES ? createReadStream(file.path) : await readFile(file.path);
      const object = {
        ...objectFor(this.#settings, key, file),
        Body,
        ContentLength: file.size,
        CacheControl: "no-store",
      };
      return client.send(new PutObjectCommand(object)).finally(() => "destroy" in Body && Body.destroy());
    });
  }

  /** Streams the file into the bucket, and returns its key. */
  async put(file: LocalFile): Promise<string> {
    const key = newKey(this.#settings, file.name);
    await this.#use("PUT", async (client) => {
      const { Upload } = await import("@aws-sdk/lib-storage");
      const params = { ...objectFor(this.#settings, key, file), Body: createReadStream(file.path) };
      return new Upload({
        client,
        params,
        queueSize: 2,
        partSize: Math.max(8 * 2 ** 20, Math.ceil(file.size / 9000)),
      }).done();
    }).catch(on(BucketFailure, (failure) => this.#blame(failure)));
    return key;
  }

  /** Returns the keys of the staged files that were stored before this time. One listing has up to 1,000. */
  async stagedBefore(time: number): Promise<string[]> {
    const { Contents = [] } = await this.#use("GET", async (client) => {
      const { ListObjectsV2Command } = await import("@aws-sdk/client-s3");
      const Prefix = `${pathUnderPrefix(this.#settings, STAGING_FOLDER)}/`;
      return client.send(new ListObjectsV2Command({ Bucket: this.#settings.bucket, Prefix }));
    });
    return Contents.flatMap(({ Key, LastModified }) => (Key && (LastModified?.getTime() ?? 0) < time ? Key : []));
  }

  async remove(key: string): Promise<void> {
    await this.#use("DELETE", async (client) => {
      const { DeleteObjectCommand } = await import("@aws-sdk/client-s3");
      return client.send(new DeleteObjectCommand({ Bucket: this.#settings.bucket, Key: key }));
    }).catch(
      on(BucketFailure, (failure) => {
        // Google Cloud Storage answers 404 for an object that it lacks, where S3 answers 204.
        if (failure.status !== 404 || failure.code === "NoSuchBucket") throw failure;
      }),
    );
  }

  async close(): Promise<void> {
    (await this.#client?.catch(() => undefined))?.destroy();
  }
}
