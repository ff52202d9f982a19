import { ItemFailure, orFailure } from "../../core/errors.ts";
import { withKnownCategories } from "../../core/model/items.ts";
import type { GuruClient } from "./client.ts";
import { at } from "./client.ts";
import { type ApiCard, type ApiTagCategory, tagCategoryShape } from "./schemas.ts";

/**
 * A tag that nobody has filed is in the default category. Without Guru's list, that is known only by its usual names.
 */
const DEFAULT_CATEGORY = /^(tags|default|uncategori[sz]ed)$/i;

/** Each category stands under its own id and under those of its tags, since a card's tags may not name theirs. */
export type TagCategories = Map<string, ApiTagCategory>;

export function indexCategories(listed: readonly ApiTagCategory[]): TagCategories {
  return new Map(listed.flatMap((category) => [category, ...(category.tags ?? [])].map(({ id }) => [id, category])));
}

/**
 * Spells tags as an export does: `Region:EMEA`, or `urgent` for one in the default category. Where Guru does not tell
 * the categories, the tags keep those that they had in `known`.
 */
export function spellTags(
  { tags }: Pick<ApiCard, "tags">,
  categories: TagCategories | undefined,
  known?: readonly string[],
): string[] | undefined {
  if (!tags?.length) return tags && [];
  const spelt = tags.flatMap(({ id = "", value, categoryId = "", categoryName }) => {
    const listed = categories?.get(id) ?? categories?.get(categoryId);
    const name = listed?.name ?? categoryName;
    const isFiled = name && !(listed?.defaultCategory ?? DEFAULT_CATEGORY.test(name));
    return value ? [isFiled ? `${name}:${value}` : value] : [];
  });
  return categories ? spelt : withKnownCategories(spelt, known);
}

/** Spells the tags of cards, and asks Guru for the categories when the first card has one. */
export class TagSpelling {
  readonly #guru: GuruClient;
  readonly #teamId: string | undefined;
  #categories: Promise<TagCategories | undefined> | undefined;

  constructor(guru: GuruClient, teamId: string | undefined) {
    this.#guru = guru;
    this.#teamId = teamId;
  }

  async #list(): Promise<TagCategories | undefined> {
    const listed =
      this.#teamId && (await orFailure(this.#guru.all(at`/teams/${this.#teamId}/tagcategories`, tagCategoryShape)));
    return !listed || listed instanceof ItemFailure ? undefined : indexCategories(listed);
  }

  async tagsOf(card: Pick<ApiCard, "tags">, known: readonly string[] | undefined): Promise<string[] | undefined> {
    if (card.tags?.length) this.#categories ??= this.#list();
    return spellTags(card, await this.#categories, known);
  }
}
