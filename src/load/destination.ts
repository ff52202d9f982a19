import type { CreatePageParameters } from "@notionhq/client";
import type { Block } from "../core/blocks/model.ts";
import type { Properties } from "../core/blocks/properties.ts";
import type { PageParent } from "../notion/wikis.ts";
import type { ExpectedPage } from "../plan/expected-page.ts";
import type { Database } from "../state/index.ts";

export type PagePosition = Pick<CreatePageParameters, "position">;

/** A page needs at least this much to be found again as its item's. */
export interface Identity {
  blocks: Block[];
  properties: Properties;
}

/** A new page goes into a destination: a page, where it has a place among its siblings, or a database. */
export interface Destination {
  readonly id: string;
  readonly parent: PageParent;
  identity(expected: ExpectedPage): Identity;
  /** Runs `create`, which returns the new page's id, when it is the item's turn. */
  place(itemId: string, create: () => Promise<string>): Promise<unknown>;
  positionOf(itemId: string): Promise<PagePosition>;
  /** Reads the siblings again, after Notion refused a request that may have named one that is gone. */
  relearn(): Promise<void>;
  /** Creates one page at a time from now on, after Notion reported a conflict between two writes. */
  keepToOneWriter(): void;
}

/** Rows have no order, so there is nothing to take turns for. */
export function inDatabase({ sourceId, fields }: Database): Destination {
  return {
    id: sourceId,
    parent: { data_source_id: sourceId },
    identity: ({ properties }) => ({
      blocks: [],
      properties: Object.fromEntries(Object.entries(properties).filter(([id]) => id === fields.id?.id)),
    }),
    place: (_, create) => create(),
    positionOf: async () => ({}),
    relearn: async () => {},
    keepToOneWriter: () => {},
  };
}
