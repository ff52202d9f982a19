// What the scripts of the three pages share. Texts from Guru are never set as HTML.

export function find<T extends Element>(selector: string, type: new () => T): T {
  const element = document.querySelector(selector);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${selector}.`);
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...content: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...content);
  return element;
}

export function outsideLink(href: string, className: string, text: string): HTMLAnchorElement {
  return Object.assign(make("a", className, text), { href, target: "_blank", rel: "noopener noreferrer" });
}

/** Returns the data that the page was written with. */
export function pageData<T>(): T {
  return JSON.parse(find("#data", HTMLScriptElement).text);
}

export function inAddress(name: string): string {
  return new URLSearchParams(location.search).get(name) ?? "";
}

/** Returns this page's address with these values in it. An empty one is taken out. */
export function addressWith(values: Record<string, string>): string {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(values)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  return url.href;
}

/** Lets `/` lead to the search field. */
export function focusOnSlash(field: HTMLInputElement): void {
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.target === field || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    field.focus();
  });
}
