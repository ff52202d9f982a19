import type {
  AppendBlockChildrenParameters,
  AppendBlockChildrenResponse,
  CreatePageParameters,
  CreatePageResponse,
  UpdatePageParameters,
  UpdatePageResponse,
} from "@notionhq/client";
import type { Notion } from "./client.ts";
import { RejectedError } from "./errors.ts";
import type { PageParent } from "./wikis.ts";

type Kind = "create" | "update" | "append";

/** A refusal that does not name the field may be chance, so it has to come this often in a row to count. */
const UNNAMED_REFUSALS = 3;

/**
 * Sends the three writes that could notify followers and the people in a property, and asks Notion not to. The SDK
 * drops that field, so the requests are raw. Where Notion refuses it, they go without.
 */
export class SilentWrites {
  readonly #notion: Notion;
  readonly #onRefused: () => void;
  readonly #accepted = new Set<Kind>();
  readonly #refusals = { create: 0, update: 0, append: 0 };
  #told = false;

  constructor(notion: Notion, onRefused: () => void) {
    this.#notion = notion;
    this.#onRefused = onRefused;
  }

  async #send<T extends object>(kind: Kind, path: string, body: object, priority?: number): Promise<T> {
    const method = kind === "create" ? "post" : "patch";
    const send = (more: object): Promise<T> =>
      this.#notion.write((client) => client.request<T>({ method, path, body: { ...body, ...more } }), priority);
    if (this.#refusals[kind] >= UNNAMED_REFUSALS) return send({});
    try {
      const reply = await send({ notifications: { mode: "silent" } });
      this.#accepted.add(kind);
      this.#refusals[kind] = 0;
      return reply;
    } catch (error) {
      if (!(error instanceof RejectedError) || error.byFirewall) throw error;
      const named = /notifications/i.test(error.message);
      if (this.#accepted.has(kind) && !named) throw error;
      // If this is refused too, the field was not the cause.
      const reply = await send({});
      this.#refusals[kind] += named ? UNNAMED_REFUSALS : 1;
      if (this.#refusals[kind] >= UNNAMED_REFUSALS && !this.#told) this.#onRefused();
      this.#told ||= this.#refusals[kind] >= UNNAMED_REFUSALS;
      return reply;
    }
  }

  async createPage(
    { parent: wanted, position, ...rest }: CreatePageParameters & { parent: PageParent },
    priority?: number,
  ): Promise<CreatePageResponse> {
    const { wikis } = this.#notion;
    // The pages at the top of a wiki have no order.
    const page = await wikis.under(wanted, (parent, isWiki) =>
      this.#send<CreatePageResponse>("create", "pages", { parent, ...rest, ...(!isWiki && { position }) }, priority),
    );
    // A wiki that passes for a page shows itself here.
    const actual = "parent" in page ? page.parent : undefined;
    if ("page_id" in wanted && actual?.type === "data_source_id" && actual.database_id === wanted.page_id)
      wikis.learn(wanted.page_id, actual.data_source_id);
    this.#notion.authors.learn("created_by" in page ? page.created_by.id : undefined);
    return page;
  }

  /** An update does no harm when it is saved twice, and so is repeated without a look. */
  updatePage({ page_id, ...body }: UpdatePageParameters): Promise<UpdatePageResponse> {
    return this.#notion.retryAfterChecking(() => this.#send("update", `pages/${page_id}`, body));
  }

  async append({ block_id, ...body }: AppendBlockChildrenParameters): Promise<AppendBlockChildrenResponse> {
    const reply = await this.#send<AppendBlockChildrenResponse>("append", `blocks/${block_id}/children`, body);
    const [first] = reply.results;
    this.#notion.authors.learn(first && "created_by" in first ? first.created_by.id : undefined);
    return reply;
  }
}
