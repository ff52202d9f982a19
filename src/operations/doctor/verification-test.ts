import { findPage } from "../../notion/calls.ts";
import { type NotionVerification, verificationOn } from "../../notion/verification.ts";
import { wantedVerification } from "../../plan/verification.ts";
import type { PageContext } from "../../run.ts";

export interface VerificationTest {
  works: boolean;
  words: string;
}

/** Reads back Notion's own owner and verification, from the pages of a card that is verified and one that is overdue. */
export async function tryVerification(
  { state, notion }: PageContext,
  ids: { current: string; overdue: string },
): Promise<VerificationTest> {
  const read = async (id: string): Promise<NotionVerification | undefined> => {
    const pageId = state.pages.liveId(id);
    const page = pageId ? await findPage(notion, pageId) : undefined;
    return page && verificationOn(page);
  };
  const [current, overdue] = [await read(ids.current), await read(ids.overdue)];
  if (!current || !overdue)
    return {
      works: false,
      words: 'The pages under this parent have no verification of Notion\'s own. "notionVerification" needs a wiki.',
    };
  const { ownerId } = wantedVerification(state, ids.current);
  const lacking = [
    current.state !== "verified" && "verification",
    ownerId && !current.owners?.includes(ownerId) && "owner",
  ].filter(Boolean);
  return lacking.length > 0
    ? {
        works: false,
        words: `Notion did not take its own ${lacking.join(" and ")}, so "notionVerification" will not help.`,
      }
    : { works: true, words: `Notion takes its own owner and verification. An overdue card is ${overdue.state} there.` };
}
