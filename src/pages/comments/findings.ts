import { type Finding, problem, warning } from "../../core/model/findings.ts";
import { leadsIntoGuru, parseGuruLink } from "../../core/model/guru-urls.ts";
import { quote } from "../../core/text/text.ts";
import { addressesIn } from "../../plan/comment-text.ts";
import { isHandedOver } from "../../plan/handover.ts";
import { guruLinkWarning } from "../../plan/links.ts";
import type { Post, State } from "../../state/index.ts";

/** A comment is named by its first line, which has its author and date. */
export function nameOfPost({ text }: Post): string {
  return `the comment of ${quote(text.split("\n")[0] ?? "")}`;
}

function findingsOf(post: Post): Finding[] {
  if (post.refused)
    return [
      problem("comment-refused", `Notion refused ${nameOfPost(post)} (${post.refused}). A note stands in its place.`),
    ];
  if (!post.outdated) return [];
  const message = `The text or a link of ${nameOfPost(post)} has changed, and Notion refused the change (${post.outdated}). Copy it over by hand.`;
  return [warning("comment-outdated", message)];
}

export function reportOnPosts(state: State, itemId: string): void {
  const posts = [...state.comments.posts(itemId).values()];
  const addresses = isHandedOver(state, itemId) ? [] : posts.flatMap(({ text }) => addressesIn(text));
  const intoGuru = addresses.filter((url) => leadsIntoGuru(url) && !parseGuruLink(url));
  state.findings.replace(itemId, "comments", [
    ...posts.flatMap(findingsOf),
    ...intoGuru.map((url) => guruLinkWarning(url, "A comment's link")),
  ]);
}
