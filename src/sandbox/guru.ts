import { Readable } from "node:stream";
import { withoutCategory } from "../core/model/items.ts";
import type { Get } from "../core/net/get.ts";
import { answerBeyondCards, type BeyondCardsOfStandIn } from "./guru-beyond-cards.ts";

export interface StandInUser {
  email: string;
  firstName?: string;
  lastName?: string;
}

export interface StandInComment {
  id: string;
  content: string;
  owner: StandInUser;
  date: string;
  resolved?: boolean;
  replies?: StandInComment[];
}

export interface StandInCard {
  id: string;
  shortId: string;
  collectionId: string;
  title: string;
  content: string;
  owner?: StandInUser;
  /** The verifier is a user, or the name of a group. */
  verifier?: StandInUser | string;
  verification?: string;
  /** A tag in a category is written `Category:Tag`. */
  tags?: string[];
  created: string;
  modified: string;
  lastVerified?: string;
  nextVerification?: string;
  interval?: number;
  private?: boolean;
  public?: boolean;
  archived?: boolean;
  template?: string;
  comments?: StandInComment[];
  /** These versions came before the present one, the oldest first. */
  earlier?: { content: string; modified: string; title?: string }[];
  views?: number;
  lastViewed?: string;
  /** These people may read a private card. */
  collaborators?: StandInUser[];
  attachments?: { id: string; filename: string }[];
}

/** A folder, or a collection if `collectionId` is its own id. */
export interface StandInFolder {
  id: string;
  shortId: string;
  collectionId: string;
  title: string;
  description?: string;
  emoji?: string;
  /** The ids of its folders and cards. */
  items: string[];
  /** These groups may read a collection, or were granted a folder. */
  groups?: string[];
  /** This one of them owns the collection. */
  ownerGroup?: string;
  /** Guru's `collectionTypeDetail`, such as `EXTERNAL` or `WELCOME`. */
  type?: string;
  /** The token's user was not given this collection, so only the team's card count tells of it. */
  closed?: boolean;
}

export interface StandInWorkspace extends BeyondCardsOfStandIn {
  folders: StandInFolder[];
  cards: StandInCard[];
  /** The members of each group, by its name. */
  members?: Record<string, StandInUser[]>;
  /** The files are kept by attachment id. */
  files: Map<string, { contentType: string; bytes: () => Iterable<Uint8Array> }>;
}

export interface StandInReply {
  status: number;
  headers: Record<string, string>;
  body: Iterable<Uint8Array>;
}

const PAGE_SIZE = 50;

function slugOf({ shortId, title }: StandInCard | StandInFolder): string {
  return `${shortId}/${title.replace(/[^A-Za-z0-9]+/g, "-")}`;
}

function stamp(date: string | undefined): string | undefined {
  return date && new Date(date).toISOString().replace("Z", "+0000");
}

/** Answers as Guru's API does, from a workspace in memory. It serves the demo, the tests and the benchmark. */
export class GuruStandIn {
  readonly workspace: StandInWorkspace;

  constructor(workspace: StandInWorkspace) {
    this.workspace = workspace;
  }

  #folder(folder: StandInFolder): object {
    const home = folder.id === folder.collectionId;
    const names = home
      ? { id: `home-${folder.id}`, slug: `H${slugOf(folder)}` }
      : { id: folder.id, slug: slugOf(folder), description: folder.description };
    return { ...names, title: folder.title, home, collection: { id: folder.collectionId } };
  }

  #collection(collection: StandInFolder): object {
    const cards = this.workspace.cards.filter((card) => card.collectionId === collection.id && !card.archived).length;
    return {
      id: collection.id,
      name: collection.title,
      description: collection.description,
      slug: slugOf(collection),
      homeBoardSlug: `H${slugOf(collection)}`,
      emoji: collection.emoji,
      collectionTypeDetail: collection.type,
      cards,
    };
  }

  #card(card: StandInCard): object {
    const { verifier } = card;
    return {
      id: card.id,
      preferredPhrase: card.title,
      content: card.content,
      slug: slugOf(card),
      collection: { id: card.collectionId },
      boards: this.workspace.folders
        .filter(({ id, items }) => id !== card.collectionId && items.includes(card.id))
        .map((folder) => this.#folder(folder)),
      tags: card.tags?.map((tag) => ({ id: tag, value: withoutCategory(tag) })),
      owner: card.owner,
      verifiers: verifier && [
        typeof verifier === "string"
          ? { type: "user-group", userGroup: { name: verifier } }
          : { type: "user", user: verifier },
      ],
      verificationState: card.verification,
      verificationInterval: card.interval,
      dateCreated: stamp(card.created),
      lastModified: stamp(card.modified),
      lastViewed: stamp(card.lastViewed),
      lastVerified: stamp(card.lastVerified),
      nextVerificationDate: stamp(card.nextVerification),
      shareStatus: card.private ? "PRIVATE" : card.public ? "PUBLIC" : "TEAM",
      archived: card.archived,
      cardTemplateId: card.template && `id-of-${card.template}`,
      attachments: card.attachments,
    };
  }

  /** Returns the versions, the newest first. */
  #versions(card: StandInCard): (() => object)[] {
    return [...(card.earlier ?? []), card]
      .map((each, index) => () => ({
        ...this.#card({ ...card, ...each }),
        version: index + 1,
        lastModifiedBy: card.owner,
      }))
      .reverse();
  }

  /** The templates that cards were made from are known by their titles, unless the workspace has more of them. */
  #templates(cards: readonly StandInCard[]): { id: string }[] {
    const titles = new Set(cards.flatMap(({ template }) => template ?? []));
    const named = [...titles].map((title) => ({ id: `id-of-${title}`, templateTitle: title }));
    return [...new Map([...named, ...(this.workspace.templates ?? [])].map((each) => [each.id, each])).values()];
  }

  #comment({ id, content, owner, date }: StandInComment): object {
    return { id, content, owner, dateCreated: stamp(date) };
  }

  /** Returns the threads as Guru does: newest first, and with the latest reply alone. */
  #threads(cards: readonly StandInCard[], status: string | null): (() => object)[] {
    return cards.flatMap((card) =>
      (card.comments ?? [])
        .toReversed()
        .filter(({ resolved }) => !status || status === (resolved ? "RESOLVED" : "OPEN"))
        .map((thread) => () => ({
          ...this.#comment(thread),
          status: thread.resolved ? "RESOLVED" : "OPEN",
          totalReplies: thread.replies?.length ?? 0,
          replies: thread.replies?.slice(-1).map((reply) => this.#comment(reply)),
          card: { id: card.id },
        })),
    );
  }

  #items(folder: StandInFolder): (() => object)[] {
    return folder.items.map((id) => () => {
      const child = this.workspace.folders.find((each) => each.id === id);
      return child ? { type: "folder", ...this.#folder(child) } : { type: "card", id };
    });
  }

  #tagCategories(): (() => object)[] {
    const tags = [...new Set(this.workspace.cards.flatMap((card) => card.tags ?? []))];
    const categoryOf = (tag: string): string => /^([^:]*):/.exec(tag)?.[1] ?? "General";
    return [...new Set(tags.map(categoryOf))].map((name) => () => ({
      id: `category ${name}`,
      name,
      defaultCategory: name === "General",
      tags: tags.filter((tag) => categoryOf(tag) === name).map((id) => ({ id })),
    }));
  }

  /** Returns an object, or a list whose entries are made only for the page that is asked for. */
  #answer(path: string[], query: URLSearchParams): object | (object | (() => object))[] | undefined {
    const [resource = "", id, part, threadId] = path;
    if (["drafts", "pagedrafts", "announcements", "pages"].includes(resource))
      return answerBeyondCards(this.workspace, path, query);
    const closed = new Set(this.workspace.folders.flatMap((folder) => (folder.closed ? [folder.id] : [])));
    const isOpen = ({ collectionId }: { collectionId: string }): boolean => !closed.has(collectionId);
    const [folders, cards] = [this.workspace.folders.filter(isOpen), this.workspace.cards.filter(isOpen)];
    const collections = folders.filter((folder) => folder.id === folder.collectionId);
    if (resource === "whoami") return { tokenType: "API", team: { id: "team", name: "Sample" } };
    if (part === "tagcategories") return this.#tagCategories();
    if (resource === "teams")
      return {
        stats: { "team-card-count": { count: this.workspace.cards.filter(({ archived }) => !archived).length } },
      };
    const { members = {} } = this.workspace;
    if (resource === "members") return (members["All Members"] ?? []).map((user) => ({ id: user.email, user }));
    if (resource === "groups")
      return id
        ? (members[id] ?? []).map((user) => ({ user }))
        : Object.keys(members).map((name) => ({ id: name, name }));
    if (part === "permissions")
      return (folders.find((each) => each.id === id)?.groups ?? []).map((name) => () => ({
        group: { id: name, name },
      }));
    if (resource === "collections" && part === "groups")
      return (collections.find((each) => each.id === id)?.groups ?? ["All Members"]).map((groupName) => () => ({
        groupId: groupName,
        groupName,
        role: collections.find((each) => each.id === id)?.ownerGroup === groupName ? "COLL_ADMIN" : undefined,
      }));
    if (resource === "collections") return collections.map((collection) => () => this.#collection(collection));
    if (resource === "search")
      return cards
        .filter(({ archived }) => !!archived === (query.get("queryType") === "archived"))
        .filter(({ collectionId }) => (query.get("collectionIds") ?? collectionId) === collectionId)
        .filter(({ created }) => !(Date.parse(created) < Date.parse(query.get("q")?.split(">= ")[1] ?? "")))
        .map((card) => () => ({
          ...this.#card(card),
          cardInfo: id === "cardmgr" && card.views !== undefined ? { analytics: { views: card.views } } : undefined,
        }));
    if (resource === "templates")
      return part ? this.#templates(cards).find((each) => each.id === part) : this.#templates(cards);
    if (resource === "comments")
      return this.#threads(
        cards.filter(({ archived }) => !archived),
        query.get("status"),
      );
    if (resource === "folders" && !id)
      return folders
        .filter(({ collectionId }) => collectionId === query.get("collection"))
        .map((folder) => () => this.#folder(folder));
    if (resource === "folders") {
      const folder = folders.find((each) =>
        [each.id, each.shortId, `home-${each.id}`, `H${each.shortId}`].some((name) => name === id),
      );
      return folder && (part ? this.#items(folder) : this.#folder(folder));
    }
    const card = resource === "cards" ? cards.find((each) => each.id === id || each.shortId === id) : undefined;
    if (card && part === "versions") return this.#versions(card);
    if (card && part === "extended")
      return card.archived
        ? undefined
        : { ...this.#card(card), collaborators: card.collaborators?.map((user) => ({ type: "user", user })) };
    if (!card || part !== "comments") return card && this.#card(card);
    if (!threadId) return this.#threads([card], query.get("status"));
    return card.comments
      ?.find((thread) => thread.id === threadId)
      ?.replies?.toReversed()
      .map((reply) => () => this.#comment(reply));
  }

  #file(form: string | undefined, id: string | undefined): StandInReply {
    const file = id && this.workspace.files.get(id);
    if (!file) return json(404, { description: "No such file" });
    const framed = form === "view" && file.contentType === "application/pdf";
    if (framed)
      return {
        status: 200,
        headers: { "content-type": "text/html" },
        body: [Buffer.from("<html><iframe></iframe></html>")],
      };
    return { status: 200, headers: { "content-type": file.contentType }, body: file.bytes() };
  }

  /** `search` is the body of a POST. */
  reply(url: URL, search?: string): StandInReply {
    const [, top, second, ...path] = url.pathname.split("/").map(decodeURIComponent);
    if (top === "files") return this.#file(second, path[0]);
    const query = new URLSearchParams(
      search ? { ...Object.fromEntries(url.searchParams), ...JSON.parse(search) } : url.search,
    );
    const answer = this.#answer(path, query);
    if (!Array.isArray(answer)) return answer ? json(200, answer) : json(404, { description: "Not found" });
    if (answer.length === 0) return { status: 204, headers: {}, body: [] };
    const from = Number(url.searchParams.get("token"));
    const next = new URL(url);
    next.searchParams.set("token", String(from + PAGE_SIZE));
    const page = json(
      200,
      answer
        .slice(from, from + PAGE_SIZE)
        .map((entry: object | (() => object)) => (typeof entry === "function" ? entry() : entry)),
    );
    return from + PAGE_SIZE < answer.length
      ? { ...page, headers: { ...page.headers, link: `< ${next} >; rel="next-page"` } }
      : page;
  }

  /** This takes the place of the network. */
  readonly transport: Get = async (address, { search }) => {
    const { status, headers, body } = this.reply(new URL(address), search);
    return Object.assign(Readable.from(body, { objectMode: false }), { statusCode: status, headers });
  };
}

function json(status: number, value: object): StandInReply {
  return { status, headers: { "content-type": "application/json" }, body: [Buffer.from(JSON.stringify(value))] };
}
