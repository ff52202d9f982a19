import { isUtf8 } from "node:buffer";
import { createReadStream, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { crc32 } from "node:zlib";
import iconv from "iconv-lite";
import yauzl from "yauzl";
import { endsRun, ItemFailure, messageOf, Stop } from "../../core/errors.ts";
import { decodeText, type OnGuess } from "../../core/text/decode.ts";
import { formatBytes, formatCount } from "../../core/text/text.ts";

export const EXPORT_LIMITS = {
  entries: 1_000_000,
  /** One YAML file may have this many bytes. */
  metadata: 20 * 2 ** 20,
  /** One file in `resources/` may have this many bytes, which is also the most that Notion takes. */
  resource: 5 * 2 ** 30,
  /** This many bytes may be read from one ZIP in all. */
  unpacked: 200 * 2 ** 30,
  /** An entry over `bombFrom` bytes may be this many times its packed size. */
  ratio: 200,
  bombFrom: 100 * 2 ** 20,
  csv: 400 * 2 ** 20,
} as const;

export interface BundleFile {
  size: number;
  /** The bytes of its path, if a ZIP has that in a code page which it does not name. */
  rawPath?: Buffer;
  open(): AsyncIterable<Uint8Array>;
}

/**
 * A bundle holds the files of a ZIP or a folder, by their path inside it. An export's own content only ever looks a
 * name up here, and never makes a path on disk of it, so nothing in it can reach outside.
 */
export interface Bundle {
  files: Map<string, BundleFile>;
  /** These entries are not read, because they are links or their names lead outside. */
  skipped: string[];
  close(): void;
}

function isClutter(path: string): boolean {
  return /(^|\/)(__MACOSX(\/|$)|\._|\.DS_Store$|\.git(\/|$)|Thumbs\.db$)/.test(path);
}

function tooManyEntries(path: string): Stop {
  return new Stop(
    "export",
    `${path} holds more than ${formatCount(EXPORT_LIMITS.entries)} files, which no Guru export does.`,
  );
}

function openFolder(root: string): Bundle {
  const bundle: Bundle = { files: new Map(), skipped: [], close: () => {} };
  const folders = [""];
  for (const folder of folders) {
    for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
      const path = folder + entry.name;
      if (isClutter(path)) continue;
      const onDisk = join(root, path);
      if (entry.isDirectory()) folders.push(`${path}/`);
      else if (!entry.isFile()) bundle.skipped.push(path);
      else
        bundle.files.set(path.normalize("NFC"), { size: statSync(onDisk).size, open: () => createReadStream(onDisk) });
      if (bundle.files.size > EXPORT_LIMITS.entries) throw tooManyEntries(root);
    }
  }
  return bundle;
}

/** macOS writes UTF-8 names without the flag that says so, and Windows may write backslashes. */
function nameOf(entry: yauzl.Entry): string {
  const { fileNameRaw: raw, extraFields } = entry;
  return tidyPath(isUtf8(raw) ? raw.toString() : yauzl.getFileNameLowLevel(0, raw, extraFields, false));
}

function tidyPath(path: string): string {
  return path
    .replaceAll("\\", "/")
    .replace(/^(\.\/)+/, "")
    .normalize("NFC");
}

/** Windows packs a ZIP in the code page of its language. */
const ZIP_CODE_PAGES =
  "cp850 cp852 cp866 gbk shift_jis cp949 big5 cp857 cp775 cp737 cp862 cp720 cp874 cp1252 cp1250 cp1251";

/** Returns the paths that a file may have been meant to have. What the export's own content calls it decides. */
export function otherPathsOf({ rawPath }: BundleFile): string[] {
  return rawPath ? ZIP_CODE_PAGES.split(" ").map((page) => tidyPath(iconv.decode(rawPath, page))) : [];
}

async function openZip(path: string): Promise<Bundle> {
  const zip = await yauzl.openPromise(path, { autoClose: false, decodeStrings: false });
  const bundle: Bundle = { files: new Map(), skipped: [], close: () => zip.close() };
  let unpacked = 0;
  async function* unpack(entry: yauzl.Entry): AsyncGenerator<Uint8Array> {
    const size = entry.uncompressedSize;
    if (size > EXPORT_LIMITS.bombFrom && size > entry.compressedSize * EXPORT_LIMITS.ratio) {
      throw new ItemFailure(
        "export",
        `it unpacks to ${formatBytes(size)}, over ${EXPORT_LIMITS.ratio} times its packed size`,
      );
    }
    unpacked += size;
    if (unpacked > EXPORT_LIMITS.unpacked)
      throw new Stop("export", `${path} unpacks to more than ${formatBytes(EXPORT_LIMITS.unpacked)}.`);
    let checksum = 0;
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new ItemFailure("export", "it is damaged in the ZIP");
  }
  try {
    if (zip.entryCount > EXPORT_LIMITS.entries) throw tooManyEntries(path);
    for await (const entry of zip.eachEntry()) {
      const name = nameOf(entry);
      if (name === "" || name.endsWith("/") || isClutter(name)) continue;
      if (entry.isEncrypted())
        throw new Stop("export", `${path} is protected by a password. Unpack it, and give the folder with --from.`);
      const isLink = ((entry.externalFileAttributes >>> 16) & 0o170000) === 0o120000;
      if (isLink || yauzl.validateFileName(name) !== null) bundle.skipped.push(name);
      else
        bundle.files.set(name, {
          size: entry.uncompressedSize,
          rawPath: isUtf8(entry.fileNameRaw) ? undefined : entry.fileNameRaw,
          open: () => unpack(entry),
        });
    }
    return bundle;
  } catch (error) {
    zip.close();
    throw error;
  }
}

export async function openBundle(path: string): Promise<Bundle> {
  try {
    return statSync(path).isDirectory() ? openFolder(path) : await openZip(path);
  } catch (error) {
    if (error instanceof Stop) throw error;
    throw new Stop(
      "export",
      `Cannot read ${path} (${messageOf(error)}). If it is a ZIP, it may be incomplete: download it again.`,
    );
  }
}

/** Hands a file's bytes to `use`. Whatever goes wrong costs that file alone. */
export async function readFile<T>(
  file: BundleFile,
  limit: number,
  use: (bytes: AsyncIterable<Uint8Array>) => Promise<T>,
): Promise<T> {
  if (file.size > limit)
    throw new ItemFailure("export", `it has ${formatBytes(file.size)}, and the limit is ${formatBytes(limit)}`);
  try {
    return await use(file.open());
  } catch (error) {
    throw endsRun(error) ? error : new ItemFailure("export", messageOf(error));
  }
}

export function readText(file: BundleFile, limit: number, onGuess?: OnGuess): Promise<string> {
  return readFile(file, limit, async (bytes) => decodeText(await buffer(bytes), onGuess));
}
