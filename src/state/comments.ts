import type { Person } from "../core/model/items.ts";
import { Tables } from "./sql.ts";

export interface Comment {
  id: string;
  text: string;
  author?: Person;
  date?: string;
}

export interface Thread extends Comment {
  resolved: boolean;
  /** The oldest reply comes first. */
  replies: Comment[];
}

/** A post is a comment in Notion. Until it has an id, the request to make it may or may not have been saved. */
export interface Post {
  text: string;
  /** The digest of the Guru comment that it stands for, with its links. */
  digest: string;
  notionId?: string;
  discussionId?: string;
  /** Why a note was sent in its place. */
  refused?: string;
  /** Why it still reads as it did before a change. */
  outdated?: string;
}

export class Comments extends Tables {
  putThreads(itemId: string, threads: readonly Thread[]): void {
    if (threads.length === 0) this.sql.run("DELETE FROM comments WHERE item_id = ?", itemId);
    else this.sql.put("comments", itemId, threads);
  }

  /** Returns a card's threads, the oldest first. */
  threads(itemId: string): Thread[] {
    return this.sql.json("SELECT threads FROM comments WHERE item_id = ?", itemId) ?? [];
  }

  /** Returns a card's comments in Notion, by the id of the comment in Guru. */
  posts(itemId: string): Map<string, Post> {
    const rows = this.sql.all<{ id: string; record: string }>(
      "SELECT comment_id AS id, record FROM posts WHERE item_id = ?",
      itemId,
    );
    return new Map(rows.map(({ id, record }) => [id, JSON.parse(record)]));
  }

  putPost(itemId: string, commentId: string, post: Post | undefined): void {
    if (post) this.sql.put("posts", itemId, commentId, post);
    else this.sql.run("DELETE FROM posts WHERE item_id = ? AND comment_id = ?", itemId, commentId);
  }
}
