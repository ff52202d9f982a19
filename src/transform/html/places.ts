// Makes the places in a card that stands alone findable: those that links lead to, and those that warnings are about.

import type { HTMLElement } from "node-html-parser";
import { tagOf } from "./context.ts";
import { convertTree } from "./convert.ts";
import { EmbeddedFiles } from "./data-urls.ts";
import { slugOf } from "./handlers/blocks.ts";
import type { VisibleTree } from "./visible-tree.ts";

/** Returns the one spelling of a section's name, so that `#Next Steps` and `#next-steps` both find their heading. */
export function anchorKey(name: string): string {
  return slugOf(name.toWellFormed().replace(/^user-content-/, ""), new Map()) || name.toWellFormed();
}

/** Spells every id by `anchorKey`, and lets each heading be found by its words too. */
export function evenAnchors(root: HTMLElement): void {
  const slugs = new Map<string, number>();
  for (const element of root.querySelectorAll("*")) {
    const tag = tagOf(element);
    for (const attribute of tag === "a" ? ["id", "name"] : ["id"]) {
      const name = element.getAttribute(attribute);
      if (name) element.setAttribute(attribute, anchorKey(name));
    }
    const slug = /^h[1-6]$/.test(tag) && slugOf(element.text.trim(), slugs);
    const id = element.getAttribute("id");
    if (slug && !id) element.setAttribute("id", slug);
    else if (slug && slug !== id) element.insertAdjacentHTML("afterbegin", `<a name="${slug}"></a>`);
  }
}

/**
 * Gives each element that the converter warns of the kinds in `data-warning`. `twin` is a second reading of the same card,
 * which the converter is free to change.
 */
export function markWarnings(root: HTMLElement, twin: VisibleTree): void {
  const elements = root.querySelectorAll("*");
  const counterparts = new Map(twin.root.querySelectorAll("*").map((each, index) => [each, elements[index]]));
  const places = convertTree(twin, new EmbeddedFiles()).places.map(
    ([each, kind]) => [counterparts.get(each), kind] as const,
  );
  // Lists are numbered only when the whole card has been read.
  const renumbered = root
    .querySelectorAll("ol[start], ol[reversed], li[value]")
    .filter((each) => each.getAttribute("start") !== "1");
  for (const [element, kind] of [...places, ...renumbered.map((each) => [each, "list-numbers"] as const)]) {
    const kinds = new Set([...(element?.getAttribute("data-warning")?.split(" ") ?? []), kind]);
    element?.setAttribute("data-warning", [...kinds].join(" "));
  }
}
