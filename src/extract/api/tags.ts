import { ItemFailure } from "../../core/errors.ts";
import { withKnownCategories } from "../../core/model/items.ts";
import { type GuruClient, orFailure } from "./client.ts";
import { type ApiCard, type ApiTagCategory, tagCategoryShape } from "./schemas.ts";

/** A tag that nobody has filed is in the default category. Without Guru's list, that is known only by its usual names. */
const DEFAULT_CATEGORY = /^(tags|default|uncategori[sz]ed)$/i;

/** Spells tags as an export does: `Region:EMEA`, or `urgent` for one in the default category. */
export class TagSpelling {
  readonly #guru: GuruClient;
  readonly #teamId: string | undefined;
  #categories: Promise<Map<string, ApiTagCategory> | undefined> | undefined;

  constructor(guru: GuruClient, teamId: string | undefined) {
    this.#guru = guru;
    this.#teamId = teamId;
  }

  /** Returns each category under its own id and under those of its tags, since a card's tags may not name theirs. */
  async #list(): Promise<Map<string, ApiTagCategory> | undefined> {
    const listed =
      this.#teamId &&
      (await orFailure(this.#guru.all(`/teams/${encodeURIComponent(this.#teamId)}/tagcategories`, tagCategoryShape)));
    if (!listed || listed instanceof ItemFailure) return undefined;
    return new Map(listed.flatMap((category) => [category, ...(category.tags ?? [])].map(({ id }) => [id, category])));
  }

  /** Where Guru does not tell the categories, the tags keep those that they had in `known`. */
  async tagsOf({ tags }: ApiCard, known: readonly string[] | undefined): Promise<string[] | undefined> {
    if (!tags?.length) return tags && [];
    this.#categories ??= this.#list();
    const categories = await this.#categories;
    const spelt = tags.flatMap(({ id = "", value, categoryId = "", categoryName }) => {
      const listed = categories?.get(id) ?? categories?.get(categoryId);
      const name = listed?.name ?? categoryName;
      const isFiled = name && !(listed?.defaultCategory ?? DEFAULT_CATEGORY.test(name));
      return value ? [isFiled ? `${name}:${value}` : value] : [];
    });
    return categories ? spelt : withKnownCategories(spelt, known);
  }
}
