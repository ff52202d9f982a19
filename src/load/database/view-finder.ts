import { isFullView } from "@notionhq/client";
import { ignoring } from "../../core/errors.ts";
import { readAll } from "../../notion/calls.ts";
import type { Notion } from "../../notion/client.ts";
import { Forbidden, NotFoundError, RejectedError } from "../../notion/errors.ts";

export interface FoundView {
  id: string;
  name: string;
  blockId: string;
  sourceId: string | undefined;
  filter: unknown;
  isSorted: boolean;
  /** Somebody has chosen its columns, or made it another kind of view than a table. */
  hasColumns: boolean;
}

/** Looks views up. Notion lists only their ids, so each costs a request, which is made once. */
export class ViewFinder {
  readonly #notion: Notion;
  readonly #views = new Map<string, Promise<FoundView | undefined>>();

  constructor(notion: Notion) {
    this.#notion = notion;
  }

  async retrieve(view_id: string): Promise<FoundView | undefined> {
    const view = await this.#notion.read((client) => client.views.retrieve({ view_id }));
    return isFullView(view)
      ? {
          id: view.id,
          name: view.name,
          blockId: view.parent?.database_id,
          sourceId: view.data_source_id ?? undefined,
          filter: view.filter,
          isSorted: !!view.sorts?.length,
          hasColumns:
            view.type !== "table" ||
            (view.configuration?.type === "table" &&
              !!view.configuration.properties?.some(({ visible }) => visible === false)),
        }
      : undefined;
  }

  async find(database_id: string, test: (view: FoundView) => boolean): Promise<FoundView | undefined> {
    for (const { id } of await readAll(this.#notion, (client, start_cursor) =>
      client.views.list({ database_id, start_cursor }),
    )) {
      const reading = this.#views.get(id) ?? this.retrieve(id);
      this.#views.set(id, reading);
      const view = await reading;
      if (view && test(view)) return view;
    }
    return undefined;
  }

  /** Returns the view that a block on a page shows, or undefined if Notion does not tell. */
  viewIn(blockId: string): Promise<FoundView | undefined> {
    return this.find(blockId, (view) => view.blockId === blockId).catch(
      ignoring(NotFoundError, RejectedError, Forbidden),
    );
  }
}
