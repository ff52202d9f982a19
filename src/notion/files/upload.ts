import { openAsBlob } from "node:fs";
import { open } from "node:fs/promises";
import type { FileUploadObjectResponse } from "@notionhq/client";
import { ignoring } from "../../core/errors.ts";
import type { Notion } from "../client.ts";
import { NotFoundError } from "../errors.ts";
import { contentTypeOf } from "./names.ts";

const MIB = 2 ** 20;
export const SINGLE_PART_BYTES = 20 * MIB;
const PART_BYTES = 10 * MIB;
/** Pages go first: they let other pages start, and an upload lets nothing start but its own page. */
export const UPLOAD_PRIORITY = 6;
/** An upload has to be attached within an hour. This leaves time for the request that attaches it. */
const FRESH_MS = 50 * 60_000;

export function isFresh({ madeAt }: { madeAt: number }): boolean {
  return Date.now() - madeAt < FRESH_MS;
}

export interface LocalFile {
  path: string;
  name: string;
  size: number;
  /** With this, even a small file is sent as a large one is. */
  inParts?: boolean;
}

async function readPart({ path, size }: LocalFile, start: number, length: number, type: string): Promise<Blob> {
  // A blob on a file is streamed from the disk. Node 20 counts its bytes in 32 bits, so a larger file is read in.
  if (size < 2 ** 31) return (await openAsBlob(path)).slice(start, start + length, type);
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, start);
    return new Blob([buffer.subarray(0, bytesRead)], { type });
  } finally {
    await file.close();
  }
}

function goesInParts({ size, inParts }: LocalFile): boolean {
  return inParts ?? size > SINGLE_PART_BYTES;
}

function countParts(file: LocalFile): number {
  return goesInParts(file) ? Math.ceil(file.size / PART_BYTES) : 1;
}

/** An upload that is begun twice leaves an empty one behind, which expires unseen. */
export function beginUpload(notion: Notion, file: LocalFile): Promise<FileUploadObjectResponse> {
  const parts = countParts(file);
  const mode = goesInParts(file) ? ({ mode: "multi_part", number_of_parts: parts } as const) : {};
  // Notion derives the content type from the name, and refuses one that is spelt differently from its own.
  return notion.retryAfterChecking(() =>
    notion.write((client) => client.fileUploads.create({ filename: file.name, ...mode }), UPLOAD_PRIORITY),
  );
}

export function findUpload(notion: Notion, file_upload_id: string): Promise<FileUploadObjectResponse | undefined> {
  return notion.read((client) => client.fileUploads.retrieve({ file_upload_id })).catch(ignoring(NotFoundError));
}

export async function sendUpload(notion: Notion, upload: FileUploadObjectResponse, file: LocalFile): Promise<void> {
  const file_upload_id = upload.id;
  const parts = countParts(file);
  const type = upload.content_type ?? contentTypeOf(file.name);
  const partBytes = goesInParts(file) ? PART_BYTES : file.size;
  for (let part = 1; part <= parts; part++) {
    await notion.retryAfterChecking(async (after) => {
      const now = after && (await findUpload(notion, file_upload_id));
      if (now && (now.status === "uploaded" || (now.number_of_parts?.sent ?? 0) >= part)) return;
      const data = await readPart(file, (part - 1) * partBytes, partBytes, type);
      const number = goesInParts(file) ? { part_number: String(part) } : {};
      await notion.write((client) =>
        client.fileUploads.send({ file_upload_id, file: { data, filename: file.name }, ...number }),
      );
    });
  }
  if (!goesInParts(file)) return;
  await notion.retryAfterChecking(async (after) => {
    if (after && (await findUpload(notion, file_upload_id))?.status === "uploaded") return;
    await notion.write((client) => client.fileUploads.complete({ file_upload_id }));
  });
}
