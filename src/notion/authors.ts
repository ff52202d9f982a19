import type { PageObjectResponse, UserObjectResponse } from "@notionhq/client";
import type { KnownAuthor } from "../state/index.ts";
/** This says who last edited a page, and when. Notion gives the same for a page and for its block in a listing. */
export type LastEdit = Pick<PageObjectResponse, "created_time" | "last_edited_time" | "last_edited_by">;

/** Notion's times are cut to the minute, and a page is written one request after another. */
const FIRST_WRITE_MS = 120_000;

/**
 * Tells this tool's writes from people's, by the user that Notion names. Under a connection's token that is its bot.
 * A personal token's `/users/me` is a bot too, yet its writes may be in its owner's name. Only the reply to a write
 * says which.
 */
export class Authors {
  #known: KnownAuthor[] = [];
  #token: { id: string; isBot: boolean; ownerId?: string } | undefined;
  #remember: (known: KnownAuthor[]) => void = () => {};

  introduce(me: UserObjectResponse): void {
    const owner = me.type === "bot" && "owner" in me.bot ? me.bot.owner : undefined;
    this.#token = { id: me.id, isBot: me.type === "bot", ownerId: owner?.type === "user" ? owner.user.id : undefined };
  }

  /** Takes in what earlier runs learnt, and where to put what this one learns. */
  recall(known: KnownAuthor[], remember: (known: KnownAuthor[]) => void): void {
    this.#known = known;
    this.#remember = remember;
  }

  #add(author: KnownAuthor): void {
    this.#known = [...this.#known, author];
    this.#remember(this.#known);
  }

  /** Takes in the author that Notion named in its reply to a write of this run. */
  learn(id: string | undefined): void {
    const token = this.#token;
    if (!id || !token || this.#known.some((each) => each.id === id && each.tokenUser === token.id)) return;
    this.#add({ id, tokenUser: token.id, isBot: token.isBot && id === token.id });
  }

  /** Takes in the author of a page of this migration, which an earlier token may have made. */
  learnOfPage(id: string): void {
    if (!this.madeOurPages(id)) this.#add({ id, isBot: false });
  }

  /** Tells whether a write with this token has been answered, so that its author is certain. */
  get areKnown(): boolean {
    return this.#known.some(({ tokenUser }) => tokenUser === this.#token?.id);
  }

  /** Tells whether nobody but this tool acts under that name. */
  isToolAlone(id: string): boolean {
    return (
      (this.#token?.isBot === true && this.#token.id === id) || this.#known.some((each) => each.id === id && each.isBot)
    );
  }

  /**
   * Tells whether nobody else can have edited a page. Its last editor alone does not tell, since any later write of
   * this tool hides a person's.
   */
  wroteAlone({ created_time, last_edited_time, last_edited_by }: LastEdit): boolean {
    return (
      this.isToolAlone(last_edited_by.id) && Date.parse(last_edited_time) - Date.parse(created_time) <= FIRST_WRITE_MS
    );
  }

  /** Tells whether this tool writes under that name. A person may do so as well. */
  mayBeUs(id: string): boolean {
    if (id === this.#token?.id || this.#known.some((each) => each.id === id && each.tokenUser)) return true;
    return !this.areKnown && id === this.#token?.ownerId;
  }

  /** Tells whether that user is this tool, or made pages that it has taken over. */
  madeOurPages(id: string): boolean {
    return this.mayBeUs(id) || this.#known.some((each) => each.id === id);
  }
}
