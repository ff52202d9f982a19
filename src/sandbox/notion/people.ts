import { z } from "zod";
import { check, notFound } from "./refusal.ts";
import { checkLinks, idShape, readBackText, richTextShape } from "./rich-text.ts";
import { paged, type Routes } from "./route.ts";
import { BOT_ID, type Store } from "./store.ts";

const commentShape = z.strictObject({
  parent: z.union([z.strictObject({ page_id: idShape }), z.strictObject({ block_id: idShape })]).optional(),
  discussion_id: idShape.optional(),
  rich_text: richTextShape,
  display_name: z
    .strictObject({ type: z.literal("custom"), custom: z.strictObject({ name: z.string().min(1) }) })
    .optional(),
});

/** Returns the routes for users and their comments. */
export function peopleRoutes(store: Store, uploadLimit: number): Routes {
  const bot = { workspace_name: "Sandbox", workspace_limits: { max_file_upload_size_in_bytes: uploadLimit } };
  const view = ({ id, discussionId, text, author, createdBy }: Store["comments"][number]): object => ({
    object: "comment",
    id,
    discussion_id: discussionId,
    created_by: { object: "user", id: createdBy },
    rich_text: readBackText(text),
    display_name: { type: author === undefined ? "user" : "custom", resolved_name: author ?? null },
  });
  const find = (id: string): Store["comments"][number] => {
    const comment = store.comments.find((each) => each.id === id);
    if (!comment) throw notFound("comment", id);
    return comment;
  };
  return {
    "GET users/me": () => ({ object: "user", id: BOT_ID, type: "bot", name: "guru-to-notion", bot }),
    "GET users": ({ query }) =>
      paged(store.users, query, ({ id, name, email }) => ({
        object: "user",
        id,
        type: "person",
        name,
        person: { email },
      })),
    "POST comments": ({ body }) => {
      const { parent, discussion_id, rich_text, display_name } = check(commentShape, body);
      const page = parent
        ? "page_id" in parent
          ? store.page(parent.page_id)
          : store.block(parent.block_id)
        : store.comments.find(({ discussionId }) => discussionId === discussion_id)?.page;
      if (!page) throw notFound("discussion", String(discussion_id));
      store.writable(page);
      checkLinks(rich_text);
      const comment = {
        id: store.newId(),
        discussionId: discussion_id ?? store.newId(),
        page,
        text: rich_text,
        author: display_name?.custom.name,
        createdBy: store.actor,
      };
      store.comments.push(comment);
      return view(comment);
    },
    "GET comments": ({ query }) => {
      const page = store.block(check(idShape, query.block_id, "query.block_id"));
      return paged(
        store.comments.filter((comment) => comment.page === page),
        query,
        view,
      );
    },
    "PATCH comments/:id": ({ id, body }) => {
      const { rich_text } = check(commentShape.pick({ rich_text: true }), body);
      const comment = find(id);
      store.writable(comment.page);
      checkLinks(rich_text);
      comment.text = rich_text;
      return view(comment);
    },
    "DELETE comments/:id": ({ id }) => {
      const comment = find(id);
      store.comments.splice(store.comments.indexOf(comment), 1);
      return view(comment);
    },
  };
}
