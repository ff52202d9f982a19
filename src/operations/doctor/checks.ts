import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Options } from "../../core/config/options.ts";
import { ignoring, messageOf } from "../../core/errors.ts";
import { chooseCollections } from "../../core/model/choose-collections.ts";
import { blockedPath } from "../../core/net/blocked-path.ts";
import { fetchThrough } from "../../core/net/proxy.ts";
import { formatBytes, plural, quote, shorten } from "../../core/text/text.ts";
import { GuruClient, hasGuruAccount, openAccount } from "../../extract/index.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";
import { Bucket, publicUrl } from "../../notion/files/s3.ts";
import { FREE_UPLOAD, openParent, openWorkspace, type Workspace } from "../../notion/workspace.ts";
import { noParent, notionClient } from "../connect.ts";
import { inScratchFolder } from "../scratch.ts";
import { type Check, check, ok, type Setting, type Verdict, warn } from "./check.ts";
import { checkGuru } from "./guru-checks.ts";

const SETTINGS = "in the connection's settings at notion.so/developers/connections";

async function guru(setting: Setting): Promise<Verdict> {
  if (setting.options.from.length > 0 && !hasGuruAccount(setting.options))
    return { status: "skipped", message: "An export needs no account." };
  const { team, limited, collections } = await openAccount(new GuruClient(setting));
  const chosen = chooseCollections(collections, setting.options.collections);
  if (!limited && setting.options.from.length === 0)
    chooseCollections(collections, Object.keys(setting.options.parents), '"parents" in the config');
  if (chosen.length === 0)
    return { status: "failed", message: "The token can read no collection. Use the token of a user who can." };
  return ok(
    `A ${limited ? "collection" : "user"} token${team ? ` of ${team}` : ""} that reads ${plural(collections.length, "collection")}.`,
  );
}

async function notionToken(notion: Notion): Promise<Verdict> {
  const me = await notion.read((client) => client.users.me({}));
  const isPersonal = me.type !== "bot" || ("owner" in me.bot && me.bot.owner.type === "user");
  return ok(isPersonal ? `The token "${me.name}", which belongs to a person.` : `The connection "${me.name}".`);
}

async function parents(notion: Notion, { parent, parents: own }: Options): Promise<Verdict & { workspace: Workspace }> {
  const first = parent ?? Object.values(own)[0];
  if (!first) throw noParent();
  const workspace = await openWorkspace(notion, first, parent ? undefined : '"parents" in the config');
  const titles = new Map([[first, workspace.parentTitle]]);
  for (const [name, id] of Object.entries(own))
    if (!titles.has(id))
      titles.set(id, (await openParent(notion, id, `"parents" in the config, for ${quote(name)}`)).title);
  const names = [...titles.values()].map((title) => `"${title}"`).join(", ");
  return { ...ok(`${names} can be read${workspace.name ? `, in ${workspace.name}` : ""}.`), workspace };
}

export async function checkTokens(setting: Setting): Promise<{ checks: Check[]; notionRequests: number }> {
  const notion = setting.options.notion.token ? notionClient(setting) : undefined;
  const checks = await Promise.all([
    ...(hasGuruAccount(setting.options) ? [check("Guru token", () => guru(setting))] : []),
    ...(notion ? [check("Notion token", () => notionToken(notion))] : []),
  ]);
  return { checks, notionRequests: notion?.requests ?? 0 };
}

async function users(notion: Notion): Promise<Verdict> {
  const list = await notion.read((client) => client.users.list({})).catch(ignoring(Forbidden, RejectedError));
  if (list?.results.some((user) => user.type === "person" && user.person.email))
    return ok("Owners and verifiers can be matched by e-mail address.");
  return warn(
    `Owners and verifiers of database rows will be text. Allow "Read user information including email addresses" ${SETTINGS}. A personal token cannot.`,
  );
}

async function comments(notion: Notion, { parentId }: Workspace): Promise<Verdict> {
  const listing = notion.read((client) => client.comments.list({ block_id: parentId }));
  return (await listing.catch(ignoring(Forbidden, RejectedError, NotFoundError)))
    ? ok("Comments can be read.")
    : warn(`Comments may not come over. Allow "Read comments" and "Insert comments" ${SETTINGS}.`);
}

function uploads({ options }: Setting, { uploadLimit }: Workspace): Verdict {
  const limit = `Files of up to ${formatBytes(uploadLimit)}.`;
  if (uploadLimit > FREE_UPLOAD) return ok(limit);
  const inBucket = options.s3 ? '"oversize" as "s3.store"' : '"s3" in the config';
  const larger =
    options.s3 && options.s3.store !== "stage"
      ? "Larger files go to S3."
      : `Larger files need a paid plan, or ${inBucket}.`;
  return warn(
    `${limit} ${larger} This looks like a Free workspace: with several members it may have 1,000 blocks in its life.`,
  );
}

/** Stores a small file, reads it as Notion would, with no keys, and removes it. */
async function s3({ options }: Setting): Promise<Verdict> {
  const { s3: settings, timeoutSeconds, proxies } = options;
  if (!settings) return { status: "skipped", message: "Not configured." };
  const [bucket, text] = [new Bucket(settings, options), randomUUID()];
  const key = await inScratchFolder((folder) => {
    writeFileSync(join(folder, "check.txt"), text);
    return bucket.put({ path: join(folder, "check.txt"), name: "check.txt", size: text.length });
  });
  const url = publicUrl(settings, key);
  const answer = await fetchThrough(proxies)(url, { signal: AbortSignal.timeout(timeoutSeconds * 1000) }).then(
    (response) => (response.ok ? response.text() : `HTTP ${response.status}`),
    (error: unknown) => messageOf(blockedPath(error, "S3") ?? error),
  );
  const removed = await bucket.remove(key).then(
    () => "",
    () => ` The test file could not be removed: ${key}.`,
  );
  await bucket.close();
  if (answer === text && removed && settings.store === "stage")
    return warn(
      `Files will be uploaded directly, since the keys may not delete objects in "${settings.bucket}".${removed}`,
    );
  if (answer === text)
    return ok(`Files can be stored in "${settings.bucket}", and anybody with an address can read them.${removed}`);
  return {
    status: "failed",
    message: `A stored file cannot be read at ${url} (${shorten(answer, 300)}). Let anybody read the objects under the prefix, or set "s3.publicUrl".${removed}`,
  };
}

/** Writes nothing to Notion. Returns the checks, and the requests that they took. */
export async function checkSetup(setting: Setting): Promise<{ checks: Check[]; notionRequests: number }> {
  const checks = [await check("Guru token", () => guru(setting))];
  if (checks[0]?.status === "ok") checks.push(...(await checkGuru(setting)));
  const found: { notion?: Notion; workspace?: Workspace } = {};
  const token = await check("Notion token", async () => {
    found.notion = notionClient(setting);
    return notionToken(found.notion);
  });
  checks.push(token);
  const { notion } = found;
  if (notion && token.status === "ok") {
    checks.push(
      await check("Parent page", async () => {
        const { workspace, ...verdict } = await parents(notion, setting.options);
        found.workspace = workspace;
        return verdict;
      }),
    );
  }
  const { workspace } = found;
  if (notion && workspace) {
    checks.push(await check("Users", () => users(notion)), await check("Comments", () => comments(notion, workspace)), {
      name: "Uploads",
      ...uploads(setting, workspace),
    });
  }
  checks.push(await check("S3", () => s3(setting)));
  return { checks, notionRequests: notion?.requests ?? 0 };
}
