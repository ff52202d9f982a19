import { find } from "./dom.ts";

const PAGE_SIZE = 100;

/** Draws only what is asked for, so that a page is as quick with 10,000 cards as with 100. Paper gets all. */
export class LongList<T> {
  items: readonly T[] = [];
  readonly #list: HTMLElement;
  readonly #more: HTMLButtonElement;
  readonly #draw: (item: T) => HTMLElement;

  constructor(list: string, more: string, draw: (item: T) => HTMLElement) {
    this.#list = find(list, HTMLElement);
    this.#more = find(more, HTMLButtonElement);
    this.#draw = draw;
    this.#more.addEventListener("click", () => {
      const first = this.shown;
      this.#showUpTo(first + PAGE_SIZE);
      this.#list.children[first]?.querySelector<HTMLElement>("button, a")?.focus();
    });
    let onScreen = 0;
    window.addEventListener("beforeprint", () => {
      onScreen = this.shown;
      this.#showUpTo(this.items.length);
    });
    window.addEventListener("afterprint", () => this.#showUpTo(onScreen));
  }

  get shown(): number {
    return this.#list.children.length;
  }

  #showUpTo(count: number): void {
    for (const extra of [...this.#list.children].slice(count)) extra.remove();
    for (const item of this.items.slice(this.shown, count)) this.#list.append(this.#draw(item));
    this.#more.hidden = count >= this.items.length;
  }

  show(items: readonly T[], count = 0): void {
    this.items = items;
    this.#list.replaceChildren();
    this.#showUpTo(Math.max(count, PAGE_SIZE));
  }
}
