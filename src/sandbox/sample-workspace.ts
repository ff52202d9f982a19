import { readdirSync, readFileSync } from "node:fs";
import { parse } from "yaml";
import { sha256 } from "../core/digest.ts";
import { contentTypeOf } from "../notion/files/names.ts";
import type { StandInCard, StandInFolder, StandInWorkspace } from "./guru.ts";

const SAMPLE = new URL("../../sample/", import.meta.url);

type User = NonNullable<StandInCard["owner"]>;

interface SampleComment {
  by: string;
  date: string;
  text: string;
  resolved?: boolean;
  replies?: SampleComment[];
}

interface SampleCard
  extends Omit<StandInCard, "id" | "shortId" | "collectionId" | "title" | "owner" | "verifier" | "comments"> {
  card: string;
  owner: string;
  /** The verifier is a person's name, or `@Group`. */
  verifier?: string;
  comments?: SampleComment[];
}

interface SampleFolder {
  folder: string;
  description?: string;
  emoji?: string;
  groups?: string[];
  /** A plain title stands for a card that another folder defines. */
  items: (SampleFolder | SampleCard | string)[];
}

const GROUPS = {
  "All Members": [
    "Elif Demir",
    "Jonas Okafor",
    "Mara Lindqvist",
    "Noor Haddad",
    "Priya Raman",
    "Sam Whitfield",
    "Tomás Ferreira",
  ],
  "Sales Team": ["Noor Haddad"],
  Founders: ["Elif Demir", "Jonas Okafor"],
};

function idOf(name: string): string {
  return sha256(name).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-a$4-$5");
}

function shortIdOf(name: string): string {
  return Buffer.from(sha256(name), "hex").toString("base64").replace(/\W/g, "").slice(0, 8);
}

function userOf(name: string): User {
  const [firstName = "", lastName] = name.split(" ");
  return {
    firstName,
    lastName,
    email: `${firstName.normalize("NFD").replace(/\W/g, "").toLowerCase()}@fernway.example`,
  };
}

function commentOf({ by, date, text, resolved, replies }: SampleComment): NonNullable<StandInCard["comments"]>[number] {
  return { id: idOf(text), content: text, owner: userOf(by), date, resolved, replies: replies?.map(commentOf) };
}

/** The sample's cards write `{{card:Title}}`, `{{folder:Title}}` and `{{file:name}}` for Guru's addresses. */
function withAddresses(content: string): string {
  return content.replace(/\{\{(card|folder|collection|file):(.+?)\}\}/g, (_, kind: string, name: string) => {
    if (kind === "file") return `https://content.api.getguru.com/files/view/${idOf(name)}`;
    return `https://app.getguru.com/${kind === "card" ? kind : `${kind}s`}/${shortIdOf(name)}/${name.replace(/\W+/g, "-")}`;
  });
}

function addEntry(entry: SampleFolder["items"][number], collectionId: string, workspace: StandInWorkspace): string {
  if (typeof entry === "string") return idOf(entry);
  const title = "card" in entry ? entry.card : entry.folder;
  const names = { id: idOf(title), shortId: shortIdOf(title), collectionId, title };
  if ("card" in entry) {
    const { owner, verifier = owner, content, comments } = entry;
    const verifiedBy = verifier.startsWith("@") ? verifier.slice(1) : userOf(verifier);
    workspace.cards.push({
      ...entry,
      ...names,
      owner: userOf(owner),
      verifier: verifiedBy,
      content: withAddresses(content),
      comments: comments?.map(commentOf),
    });
  } else {
    const folder: StandInFolder = { ...entry, ...names, items: [] };
    workspace.folders.push(folder);
    folder.items = entry.items.map((item) => addEntry(item, collectionId, workspace));
  }
  return names.id;
}

/**
 * Reads the knowledge base of Fernway, an invented company that rents out office plants, or the one card of the write
 * test.
 */
export function readSample(folder: "collections" | "write-test" = "collections"): StandInWorkspace {
  const members = Object.fromEntries(Object.entries(GROUPS).map(([group, names]) => [group, names.map(userOf)]));
  const workspace: StandInWorkspace = { folders: [], cards: [], files: new Map(), members };
  for (const name of readdirSync(new URL(`${folder}/`, SAMPLE)).sort()) {
    const collection: SampleFolder = parse(readFileSync(new URL(`${folder}/${name}`, SAMPLE), "utf8"));
    addEntry(collection, idOf(collection.folder), workspace);
  }
  if (folder === "collections") {
    const source = readFileSync(new URL("beyond-cards.yaml", SAMPLE), "utf8");
    Object.assign(
      workspace,
      parse(withAddresses(source).replace(/\{\{id:(.+?)\}\}/g, (_, name: string) => idOf(name))),
    );
  }
  for (const name of readdirSync(new URL("files/", SAMPLE))) {
    const bytes = (): Buffer[] => [readFileSync(new URL(`files/${name}`, SAMPLE))];
    workspace.files.set(idOf(name), { contentType: contentTypeOf(name), bytes });
  }
  return workspace;
}
