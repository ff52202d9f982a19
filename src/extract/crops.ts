import { readFile } from "node:fs/promises";
import Bottleneck from "bottleneck";
import type { Crop } from "../core/blocks/model.ts";
import { flatten } from "../core/blocks/tree.ts";
import { fileKey } from "../plan/media.ts";
import type { FileCache } from "../state/file-cache.ts";
import type { CachedFile, State } from "../state/index.ts";

/** A picture that a card shows only a part of. */
export interface CroppedPicture {
  /** The whole picture is stored under this key. */
  address: string;
  crop: Crop;
}

export function croppedPicturesOf({ contents, items }: State, itemId: string): CroppedPicture[] {
  if (!contents.mayCrop(itemId)) return [];
  const { collectionId } = items.require(itemId);
  return flatten(contents.blocks(itemId)).flatMap((block) =>
    block.type === "attachment" && block.crop ? [{ address: fileKey(block, collectionId), crop: block.crop }] : [],
  );
}

/** Returns where the part that stays begins, and how long it is. */
function visiblePart(length: number, before: number | null, after: number | null): [start: number, length: number] {
  if (before === null || after === null || before + after >= 1)
    throw new Error("the card's figures for the crop make no sense");
  const start = Math.min(Math.round(length * before), length - 1);
  return [start, Math.max(1, Math.round(length * (1 - after)) - start)];
}

/** The result has none of the picture's metadata, where a small copy of the whole of it may stand. */
async function cutPicture(path: string, [left, top, right, bottom]: Crop): Promise<Buffer> {
  const bytes = await readFile(path);
  const { default: sharp } = await import("sharp");
  const { format, pages = 1, autoOrient } = await sharp(bytes).metadata();
  const [[x, width], [y, height]] = [
    visiblePart(autoOrient.width, left, right),
    visiblePart(autoOrient.height, top, bottom),
  ];
  const keepsFormat = format === "jpeg" || format === "webp" || format === "gif";
  const picture = sharp(bytes, { autoOrient: true, animated: keepsFormat && pages > 1, failOn: "error" });
  return picture
    .extract({ left: x, top: y, width, height })
    .toFormat(keepsFormat ? format : "png", keepsFormat ? { quality: 92 } : {})
    .toBuffer();
}

/** A decoded picture can take hundreds of megabytes. */
const oneAtATime = new Bottleneck({ maxConcurrent: 1 });

/** Puts the part of a picture that its card shows into the cache. */
export async function cropIntoCache(cache: FileCache, path: string, crop: Crop): Promise<CachedFile> {
  return cache.put([await oneAtATime.schedule(() => cutPicture(path, crop))]);
}
