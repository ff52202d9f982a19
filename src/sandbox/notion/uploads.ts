import { createHash, type Hash } from "node:crypto";
import { z } from "zod";
import { bareId } from "../../core/blocks/links.ts";
import type { Fetch } from "../../notion/client.ts";
import { contentTypeOf } from "../../notion/files/names.ts";
import { check, invalid } from "./refusal.ts";
import { paged, type Routes } from "./route.ts";
import type { Store, StoredUpload } from "./store.ts";

const MIB = 2 ** 20;

/** The types that Notion documents, and the two that are known to pass besides. */
const EXTENSIONS = new Set(
  `gif heic jpeg jpg png svg tif tiff webp ico pdf txt json doc dot docx dotx xls xlt xla xlsx xltx ppt pot pps ppa pptx
  potx aac adts mid midi mp3 mpga m4a m4b mp4 oga ogg wav wma amv asf wmv avi f4v flv gifv m4v mkv webm mov qt mpeg html
  zip`.split(/\s+/),
);

const createShape = z.strictObject({
  mode: z.enum(["single_part", "multi_part", "external_url"]).optional(),
  external_url: z.url().optional(),
  filename: z.string().refine((name) => Buffer.byteLength(name) <= 900),
  content_type: z.string().optional(),
  number_of_parts: z.int().min(1).max(1000).optional(),
});

export interface UploadSettings {
  uploadLimit: number;
  /** Gets the bytes of each finished upload. Without it they are measured and dropped. */
  keep?: (hash: string, parts: Uint8Array[]) => void;
  /** Fetches the files that are imported. Without it, no address can be reached. */
  fetchImport?: Fetch;
}

/**
 * An arrival is what has come of one upload. Parts may come in any order, and are hashed as soon as it is their turn.
 */
interface Arrival {
  hasher: Hash;
  hashed: number;
  early: Map<number, Uint8Array>;
  kept: Uint8Array[];
}

function newArrival(): Arrival {
  return { hasher: createHash("sha256"), hashed: 0, early: new Map(), kept: [] };
}

export function uploadRoutes(store: Store, settings: UploadSettings): Routes {
  const arrivals = new Map<StoredUpload, Arrival>();
  const view = (upload: StoredUpload): object => ({
    object: "file_upload",
    id: upload.id,
    status: store.statusOf(upload),
    filename: upload.name,
    content_type: upload.contentType,
    content_length: upload.status === "uploaded" ? upload.size : null,
    expiry_time: upload.attached ? null : new Date(upload.createdAt + 3_600_000).toISOString(),
    ...(upload.isImport &&
      upload.status !== "pending" && {
        file_import_result:
          upload.status === "failed"
            ? { type: "error", error: { type: "download_error", code: "failed", message: "The download failed." } }
            : { type: "success", success: {} },
      }),
    ...(upload.parts && {
      number_of_parts: { total: upload.parts, sent: arrivals.get(upload)?.hashed ?? upload.parts },
    }),
  });
  const pending = (id: string): [StoredUpload, Arrival] => {
    const upload = store.upload(id);
    const arrival = arrivals.get(upload);
    if (!arrival || store.statusOf(upload) !== "pending")
      throw invalid(`File upload ${id} has the status "${store.statusOf(upload)}", and should be pending.`);
    return [upload, arrival];
  };
  const finish = (upload: StoredUpload, arrival: Arrival): void => {
    [upload.status, upload.hash] = ["uploaded", arrival.hasher.digest("hex")];
    settings.keep?.(upload.hash, arrival.kept);
    arrivals.delete(upload);
  };
  /** Returns the type that the host gives a file. An address that is signed for GET alone fails here. */
  const probe = async (url: string): Promise<string> => {
    const head = await settings.fetchImport?.(url, { method: "HEAD", redirect: "manual" }).catch(() => undefined);
    const type = head?.ok && head.headers.get("content-type");
    if (!type) throw invalid("Failed to fetch the headers of the external URL.");
    if (Number(head.headers.get("content-length")) > settings.uploadLimit) throw invalid("The file exceeds the limit.");
    return type;
  };
  const download = async (upload: StoredUpload, url: string): Promise<void> => {
    const arrival = newArrival();
    const response = await settings.fetchImport?.(url, { redirect: "manual" });
    if (!response?.ok) throw new Error("The download failed.");
    for await (const bytes of response.body ?? []) {
      arrival.hasher.update(bytes);
      upload.size += bytes.length;
      if (settings.keep) arrival.kept.push(bytes);
    }
    finish(upload, arrival);
  };
  return {
    "POST file_uploads": async ({ body }) => {
      const { mode, filename, content_type, number_of_parts, external_url } = check(createShape, body);
      const contentType = contentTypeOf(filename);
      if (!EXTENSIONS.has(/\.(\w+)$/.exec(filename)?.[1]?.toLowerCase() ?? ""))
        throw invalid("Provided `filename` has an extension that is not supported for the File Upload API.");
      if ((content_type ?? contentType) !== contentType)
        throw invalid("Provided `content_type` is not supported for the File Upload API with this name.");
      if ((mode === "multi_part") !== (number_of_parts !== undefined))
        throw invalid("body failed validation: body.number_of_parts goes with the mode `multi_part`.");
      if ((mode === "external_url") !== (external_url !== undefined))
        throw invalid("body failed validation: body.external_url goes with the mode `external_url`.");
      const upload: StoredUpload = {
        id: store.newId(),
        name: filename,
        contentType: external_url ? await probe(external_url) : contentType,
        isImport: external_url !== undefined,
        status: "pending",
        createdAt: store.now(),
        attached: false,
        parts: number_of_parts,
        size: 0,
      };
      store.uploads.set(bareId(upload.id), upload);
      if (external_url) download(upload, external_url).catch(() => Object.assign(upload, { status: "failed" }));
      else arrivals.set(upload, newArrival());
      return view(upload);
    },
    "POST file_uploads/:id/send": async ({ id, body }) => {
      const file = body instanceof FormData ? body.get("file") : undefined;
      if (!(file instanceof Blob) || !(body instanceof FormData))
        throw invalid("body failed validation: body.file should be defined.");
      const bytes = new Uint8Array(await file.arrayBuffer());
      const [upload, arrival] = pending(id);
      const part = upload.parts ? Number(body.get("part_number")) : 1;
      if (file.type !== upload.contentType)
        throw invalid(`The file's content type, ${file.type}, is not that of the upload.`);
      if (!(part > arrival.hashed && part <= (upload.parts ?? 1)) || arrival.early.has(part))
        throw invalid(`Part ${part} does not belong to this upload, or was sent already.`);
      if (file.size > 20 * MIB || (part < (upload.parts ?? 1) && file.size < 5 * MIB))
        throw invalid("A part must have between 5 and 20 MiB.");
      if (upload.size + file.size > settings.uploadLimit) {
        throw invalid(
          `File size of ${((upload.size + file.size) / MIB).toFixed(1)} MiB exceeds the limit of ${settings.uploadLimit / MIB} MiB.`,
        );
      }
      upload.size += file.size;
      arrival.early.set(part, bytes);
      for (let next = arrival.early.get(arrival.hashed + 1); next; next = arrival.early.get(arrival.hashed + 1)) {
        arrival.hasher.update(next);
        if (settings.keep) arrival.kept.push(next);
        arrival.early.delete(++arrival.hashed);
      }
      if (!upload.parts) finish(upload, arrival);
      return view(upload);
    },
    "POST file_uploads/:id/complete": ({ id }) => {
      const [upload, arrival] = pending(id);
      if (arrival.hashed !== upload.parts)
        throw invalid(`Expected ${upload.parts} parts, and ${arrival.hashed} were sent.`);
      finish(upload, arrival);
      return view(upload);
    },
    "GET file_uploads": ({ query }) => paged([...store.uploads.values()].reverse(), query, view),
    "GET file_uploads/:id": ({ id }) => view(store.upload(id)),
  };
}
