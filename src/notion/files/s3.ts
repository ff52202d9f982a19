import { randomBytes } from "node:crypto";
import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import type { PutObjectCommandInput, S3Client } from "@aws-sdk/client-s3";
import type { Dispatcher } from "undici";
import type { S3Settings } from "../../core/config/options.ts";
import { ItemFailure, messageOf, Stop } from "../../core/errors.ts";
import { blockedPath } from "../../core/net/blocked-path.ts";
import { type Proxies, viaProxy } from "../../core/net/proxy.ts";
import { contentTypeOf } from "./names.ts";
import type { LocalFile } from "./upload.ts";

const SILENCE_MS = 120_000;
const FAULTS_OF_SETUP =
  /NoSuchBucket|InvalidAccessKeyId|SignatureDoesNotMatch|AccessDenied|PermanentRedirect|ExpiredToken/;

/** A browser would run the scripts in a file of these types, with the rights of the bucket's domain. */
const RUNS_IN_A_BROWSER = /html|[/+]xml$|^message\/|^multipart\//;
/** A file up to this size is read in, since the SDK cannot send a stream again after a fault. */
const BUFFERED_BYTES = 2 * 2 ** 20;

/** Staged files have this folder to themselves, so whatever is in it may be deleted. */
export const STAGING_FOLDER = "on-the-way-to-notion";

function pathUnderPrefix({ prefix }: S3Settings, ...parts: (string | undefined)[]): string {
  return [prefix.replace(/^\/+|\/+$/g, ""), ...parts].filter(Boolean).join("/");
}

/** Returns a key with 128 random bits in it, since whoever knows the key can read the file. */
export function newKey(settings: S3Settings, name: string, folder?: string): string {
  return pathUnderPrefix(settings, folder, randomBytes(16).toString("hex"), name.replace(/[^\p{L}\p{N}._-]+/gu, "_"));
}

export function publicUrl({ publicUrl, endpoint, bucket, region }: S3Settings, key: string): string {
  const base =
    publicUrl ??
    (endpoint ? `${endpoint.replace(/\/+$/, "")}/${bucket}` : `https://${bucket}.s3.${region}.amazonaws.com`);
  return `${base.replace(/\/+$/, "")}/${key.split("/").map(encodeURIComponent).join("/")}`;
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
function objectFor({ bucket }: S3Settings, Key: string, { name }: LocalFile): PutObjectCommandInput {
  const ContentType = contentTypeOf(name);
  const ContentDisposition = RUNS_IN_A_BROWSER.test(ContentType) ? "attachment" : undefined;
  return { Bucket: bucket, Key, ContentType, ContentDisposition };
}

/** Stores files in a bucket that anybody may read from. The AWS SDK is loaded when the first file is stored. */
export class Bucket {
  readonly #settings: S3Settings;
  readonly #proxies: Proxies;
  #client: Promise<S3Client> | undefined;

  constructor(settings: S3Settings, proxies: Proxies) {
    this.#settings = settings;
    this.#proxies = proxies;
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
    const proxy = await viaProxy(this.#proxies, new URL(publicUrl({ ...this.#settings, publicUrl: undefined }, "")));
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

  async #use<T>(work: (client: S3Client) => Promise<T>): Promise<T> {
    this.#client ??= this.#connect();
    const client = await this.#client;
    try {
      return await work(client);
    } catch (error) {
      const blocked = blockedPath(error, "S3");
      if (blocked) throw blocked;
      const detail = `${error instanceof Error ? error.name : "Error"}: ${messageOf(error)}`;
      if (!FAULTS_OF_SETUP.test(detail)) throw new ItemFailure("s3", `S3 did not take it (${detail})`);
      throw new Stop(
        "s3",
        `The S3 bucket "${this.#settings.bucket}" cannot be used (${detail}). Check "s3" in the config and the AWS keys.`,
      );
    }
  }

  /** Stores a file that is soon deleted. It goes in one request, so that a kill leaves no parts, and no cache keeps it. */
  putBriefly(key: string, file: LocalFile): Promise<void> {
    return this.#use(async (client) => {
      const { PutObjectCommand } = await import("@aws-sdk/client-s3");
      const Body = file.size > BUFFERED_BYTES ? createReadStream(file.path) : await readFile(file.path);
      const object = {
        ...objectFor(this.#settings, key, file),
        Body,
        ContentLength: file.size,
        CacheControl: "no-store",
      };
      await client.send(new PutObjectCommand(object)).finally(() => "destroy" in Body && Body.destroy());
    });
  }

  /** Streams the file into the bucket, and returns its key. */
  async put(file: LocalFile): Promise<string> {
    const key = newKey(this.#settings, file.name);
    await this.#use(async (client) => {
      const { Upload } = await import("@aws-sdk/lib-storage");
      const params = { ...objectFor(this.#settings, key, file), Body: createReadStream(file.path) };
      await new Upload({
        client,
        params,
        queueSize: 2,
        partSize: Math.max(8 * 2 ** 20, Math.ceil(file.size / 9000)),
      }).done();
    });
    return key;
  }

  /** Returns the keys of the staged files that were stored before this time. One listing has up to 1,000. */
  async stagedBefore(time: number): Promise<string[]> {
    const { Contents = [] } = await this.#use(async (client) => {
      const { ListObjectsV2Command } = await import("@aws-sdk/client-s3");
      const Prefix = `${pathUnderPrefix(this.#settings, STAGING_FOLDER)}/`;
      return client.send(new ListObjectsV2Command({ Bucket: this.#settings.bucket, Prefix }));
    });
    return Contents.flatMap(({ Key, LastModified }) => (Key && (LastModified?.getTime() ?? 0) < time ? Key : []));
  }

  remove(key: string): Promise<void> {
    return this.#use(async (client) => {
      const { DeleteObjectCommand } = await import("@aws-sdk/client-s3");
      await client.send(new DeleteObjectCommand({ Bucket: this.#settings.bucket, Key: key }));
    });
  }

  async close(): Promise<void> {
    (await this.#client?.catch(() => undefined))?.destroy();
  }
}
