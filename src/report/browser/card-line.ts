// How the report draws a card's links and its findings, in its list and above its preview.

import type { ReportCard, ReportNotice } from "../model.ts";
import { make, outsideLink } from "./dom.ts";

export function linksOf({ title, guruUrl, notionUrl }: ReportCard): HTMLElement[] {
  return Object.entries({ Guru: guruUrl, Notion: notionUrl }).flatMap(([name, href]) =>
    href ? Object.assign(outsideLink(href, "", name), { ariaLabel: `${title} in ${name}` }) : [],
  );
}

/** `more` gives what is to follow a finding. */
export function noticesOf(
  { problems, warnings }: ReportCard,
  more: (notice: ReportNotice) => (Node | string)[] = () => [],
): HTMLElement[] {
  const line = (severity: string, notice: ReportNotice): HTMLElement =>
    make("li", severity, `${notice.message} `, make("code", "", notice.kind), ...more(notice));
  return [...problems.map((each) => line("problem", each)), ...warnings.map((each) => line("warning", each))];
}
