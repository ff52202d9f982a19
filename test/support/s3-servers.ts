// An S3 server on loopback, with the bucket "wiki". It is s3rver, which checks no signature and no policy. If MINIO names
// that program it is MinIO, which checks both, with the bucket policy of the manual.

import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { CreateBucketCommand, PutBucketPolicyCommand, S3Client } from "@aws-sdk/client-s3";
import S3rver from "s3rver";
import { serve } from "./servers.ts";

export const checksSignatures = Boolean(process.env.MINIO);

process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED = "true";

const REGION = "us-east-1";

async function startS3rver(directory) {
  const server = new S3rver({ address: "127.0.0.1", port: 0, silent: true, vhostBuckets: false, directory });
  const { port } = await server.run();
  return { endpoint: `http://127.0.0.1:${port}`, key: "S3RVER", close: () => server.close() };
}

async function startMinio(directory) {
  const { origin: endpoint, close } = await serve(() => {});
  close();
  // Another test's server may take the port first, and must then refuse this one's requests.
  const key = randomUUID().slice(0, 18);
  const env = {
    MINIO_ROOT_USER: key,
    MINIO_ROOT_PASSWORD: key,
    MINIO_SITE_REGION: REGION,
    MINIO_UPDATE: "off",
    MINIO_BROWSER: "off",
  };
  const args = [
    "server",
    `${directory}/data`,
    "--quiet",
    "--address",
    new URL(endpoint).host,
    "--certs-dir",
    `${directory}/certs`,
  ];
  const child = spawn(process.env.MINIO, args, {
    env: { ...env, HOME: directory },
    stdio: ["ignore", "ignore", "inherit"],
  });
  const ended = once(child, "close");
  const isUp = async () => (await fetch(`${endpoint}/minio/health/cluster`).catch(() => undefined))?.ok;
  while (child.exitCode === null && !(await isUp())) await sleep(25);
  return { endpoint, key, close: () => child.kill("SIGKILL") && ended };
}

function policyInManual() {
  const [policy] = /\{\n {2}"Version".*?\n\}/s.exec(readFileSync("docs/files.md", "utf8"));
  return policy.replace("acme-wiki", "wiki");
}

/** Returns what the config and the environment need to use the bucket, and a client that has its keys. A failed start is repeated. */
export async function startBucket(directory, tries = 3) {
  mkdirSync(directory, { recursive: true });
  const { endpoint, key, close } = await (checksSignatures ? startMinio : startS3rver)(directory);
  const client = new S3Client({
    endpoint,
    region: REGION,
    credentials: { accessKeyId: key, secretAccessKey: key },
    forcePathStyle: true,
    defaultsMode: "standard",
    requestChecksumCalculation: "WHEN_REQUIRED",
  });
  const stop = () => {
    client.destroy();
    return close();
  };
  try {
    await client.send(new CreateBucketCommand({ Bucket: "wiki" }));
    if (checksSignatures) await client.send(new PutBucketPolicyCommand({ Bucket: "wiki", Policy: policyInManual() }));
  } catch (error) {
    await stop();
    if (tries === 1) throw error;
    return startBucket(`${directory}/again`, tries - 1);
  }
  return {
    s3: { bucket: "wiki", endpoint },
    env: { AWS_ACCESS_KEY_ID: key, AWS_SECRET_ACCESS_KEY: key },
    client,
    close: stop,
  };
}
