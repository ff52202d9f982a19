import type { BlockObjectRequest } from "@notionhq/client";
import { LIMITS } from "../core/blocks/limits.ts";
import type { Attachment, Block, Format } from "../core/blocks/model.ts";
import { toRequest } from "../core/blocks/to-notion.ts";
import { flatten, note, plainText, spansOf, withChildren } from "../core/blocks/tree.ts";
import { concatMap } from "../core/group.ts";
import { condense, type Finding, warning } from "../core/model/findings.ts";
import { leadsIntoGuru } from "../core/model/guru-urls.ts";
import type { Notice } from "../core/model/notice.ts";
import { shorten } from "../core/text/text.ts";
import { shortenName } from "../notion/files/names.ts";
import { guruLinkWarning } from "../plan/links.ts";
import { becomesBookmark, bookmarkWarning, outsidePicture } from "../plan/media.ts";
import { convertCard } from "../transform/html/index.ts";

export interface Converted {
  /** The whole tree. It may be longer or deeper than Notion takes in one request. */
  blocks: BlockObjectRequest[];
  problems: Notice[];
  warnings: Notice[];
}

function byAddress(attachment: Attachment, findings: Finding[]): Block {
  const { origin, address, picture, label, caption } = attachment;
  if (origin !== "outside")
    findings.push(
      warning("file-not-uploaded", 'A picture or file is not uploaded by "convert". "migrate" uploads it.'),
    );
  if (attachment.crop)
    findings.push(
      warning("cropped-image", 'A picture is cropped in Guru, and its address shows all of it. "migrate" crops it.'),
    );
  if (becomesBookmark(attachment)) findings.push(bookmarkWarning(attachment));
  if (origin === "embedded" || origin === "export") {
    return note(
      shorten(
        `${picture ? "Picture" : "File"}: ${[label, origin === "export" ? address : "(embedded)", plainText(caption)].join(" ").trim()}`,
        LIMITS.textLength,
      ),
    );
  }
  if (picture) return outsidePicture(attachment);
  const whole = label.length > LIMITS.fileName ? [...caption, { text: label }] : caption;
  return { type: "file", file: { url: address }, name: shortenName(label || "File", LIMITS.fileName), caption: whole };
}

function withAddresses(blocks: readonly Block[], findings: Finding[]): Block[] {
  return blocks.map((block) =>
    block.type === "attachment"
      ? byAddress(block, findings)
      : block.children
        ? withChildren(block, withAddresses(block.children, findings))
        : block,
  );
}

/** A link to a card is mended by a migration. Any other link into Guru is not. */
function guruLinkWarnings(blocks: readonly Block[]): Finding[] {
  const findings: Finding[] = [];
  for (const spans of concatMap(flatten(blocks), spansOf))
    for (const { url, guru } of spans) if (url && !guru && leadsIntoGuru(url)) findings.push(guruLinkWarning(url));
  return findings;
}

/** Converts HTML or Markdown to Notion blocks. Files and links to cards keep their addresses. */
export function toNotionBlocks(source: string, options: { format?: Format } = {}): Converted {
  const conversion = convertCard(source, options);
  const findings = [...conversion.findings, ...guruLinkWarnings(conversion.blocks)];
  const blocks = withAddresses(conversion.blocks, findings).map((block) => toRequest(block, (hash) => hash));
  const of = (severity: Finding["severity"]): Notice[] =>
    condense(findings)
      .filter((each) => each.severity === severity)
      .map(({ kind, message }) => ({ kind, message }));
  return { blocks, problems: of("problem"), warnings: of("warning") };
}
