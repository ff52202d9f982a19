import type { TableForm, TableRow } from "../../core/text/csv-table.ts";

const ALIASES = {
  title: "title cardtitle name cardname preferredphrase",
  content: "content cardcontent body html contenthtml",
  id: "id cardid guruid gurucardid",
  folders: "folders folder boards board",
  tags: "tags tag",
  created: "datecreated created createdat createddate createdon",
  owner: "owner cardowner createdby author",
  modified: "lastmodified modified datemodified lastmodifieddate lastupdated",
  lastVerified: "lastverified lastverifieddate",
  nextVerification: "nextverification nextverificationdate",
  verifier: "verifier verifiers",
  interval: "verificationinterval",
  verification: "truststate verificationstate verificationstatus verification",
  collection: "collection collectionname",
  link: "link url cardlink cardurl",
  sharing: "sharestatus sharing sharedwith",
  views: "views",
  archived: "archived",
} as const;

type Column = keyof typeof ALIASES;
export type CsvRow = TableRow<Column>;

export const CARD_MANAGER: TableForm<Column> = {
  names: ALIASES,
  needs: [["title"], ["content"]],
  verbatim: "content",
  kind: "export",
  missingHeader: `the columns "Title" and "Content". Export it from Guru's Card Manager, with the cards' content.`,
};
