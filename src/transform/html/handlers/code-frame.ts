// Web sites put a bar with a language and buttons above their code, often within the `<pre>`. It is no code.

import type { HTMLElement, Node } from "node-html-parser";
import { isBlank } from "../../../core/text/text.ts";
import { isElement, tagOf } from "../context.ts";
import { languageOf } from "../language-aliases.ts";
import { isBlockTag } from "../tags.ts";

/** The parts of a `<pre>` that has a bar. */
export interface Framed {
  code: HTMLElement;
  /** The name of the language, and the buttons. */
  controls: Node[];
  /** What else the bar says, such as the name of a file. */
  remarks: Node[];
}

export function isCopyButton(node: Node): boolean {
  return /^(copy( code)?|copied!?|edit)?$/i.test(node.text.trim());
}

/** No button says more than this many characters. */
const LONGEST_BUTTON = 30;

export function isCode(element: HTMLElement): boolean {
  return /^(code|pre)$/.test(tagOf(element)) || !!element.querySelector("code, pre");
}

function isControl(element: HTMLElement): boolean {
  const text = element.text.trim();
  if (tagOf(element) === "button" || element.getAttribute("role") === "button") return text.length <= LONGEST_BUTTON;
  return text !== "" && !isCode(element) && (!!languageOf(text) || isCopyButton(element));
}

/** Returns the parts of a `<pre>`, if the code in it stands apart from a bar that has a button or names a language. */
export function framedCode(pre: HTMLElement): Framed | undefined {
  if (!pre.children.some((child) => isBlockTag(tagOf(child)) || tagOf(child) === "button")) return undefined;
  const code = pre.querySelector("code, pre, .cm-content");
  if (!code) return undefined;
  const framed: Framed = { code, controls: [], remarks: [] };
  const sort = (node: Node): void => {
    if (isElement(node) && isControl(node)) framed.controls.push(node);
    else if (isElement(node) && node.children.length > 0 && !isCode(node)) node.childNodes.forEach(sort);
    else if (!isBlank(node.text) || (isElement(node) && node.getAttribute("src")?.startsWith("http")))
      framed.remarks.push(node);
  };
  for (let inner = code; inner !== pre && inner.parentNode; inner = inner.parentNode)
    for (const node of inner.parentNode.childNodes) if (node !== inner) sort(node);
  framed.remarks.sort((a, b) => a.range[0] - b.range[0]);
  // More code, loose text, or anything below the code shows that this is no bar.
  const isBar = framed.remarks.every((node) => isElement(node) && !isCode(node) && node.range[0] < code.range[0]);
  return framed.controls.length > 0 && isBar && framed.remarks.length <= 2 ? framed : undefined;
}
