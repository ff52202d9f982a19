import { z } from "zod";

const rate = z.number().positive();
const address = z.url({ protocol: /^https?$/ });

const s3 = z.strictObject({
  bucket: z.string().min(1).describe("It has to let anybody read the objects under the prefix."),
  region: z.string().min(1).default("us-east-1").describe("The bucket's region."),
  endpoint: address.optional().describe("For any S3-compatible service other than AWS."),
  publicUrl: address
    .optional()
    .describe("Where the files can be read, if not at the endpoint. It must serve them unchanged."),
  prefix: z.string().default("guru").describe("The first part of every key."),
  store: z
    .enum(["all", "oversize", "stage"])
    .default("oversize")
    .describe(
      "What stays in the bucket: all files, those over Notion's upload limit, or with stage none. Each file then passes through it into Notion, and is public for seconds.",
    ),
});

const name = z.string().trim().min(1).max(200);

/** The properties that every row has, with their usual names. */
export const STANDARD_NAMES = {
  title: "Name",
  id: "Guru Card ID",
  collection: "Collection",
  folder: "Folder",
  tags: "Tags",
  verification: "Verification",
  owner: "Owner",
  verifier: "Verifier",
  created: "Created",
  modified: "Last Modified",
  lastVerified: "Last Verified",
  nextVerification: "Next Verification",
  url: "Guru URL",
  notes: "Guru Notes",
} as const;

/** A config may use one of these names for a property of its own. The standard one then has "(Guru)" after it. */
export const YIELDING_NAMES = {
  interval: "Verification Interval (days)",
  nextReview: "Next Review",
  reviewStatus: "Review Status",
} as const;

export type StandardKey = keyof typeof STANDARD_NAMES | keyof typeof YIELDING_NAMES;

const STANDARD_KEYS = Object.keys({ ...STANDARD_NAMES, ...YIELDING_NAMES }) as StandardKey[];

const database = z.strictObject({
  title: name.optional().describe('The title that the database of cards is made with. "Guru cards" if left out.'),
  properties: z
    .partialRecord(z.enum(STANDARD_KEYS), name)
    .optional()
    .describe(`Other names for the standard properties, by these keys: ${STANDARD_KEYS.join(", ")}.`),
});

const field = z.strictObject({
  type: z
    .enum([
      "text",
      "number",
      "select",
      "multi_select",
      "status",
      "date",
      "checkbox",
      "url",
      "email",
      "phone",
      "people",
      "relation",
    ])
    .describe("The type of the property."),
  from: name.optional().describe("The label or heading in the card. The property's name if left out."),
  to: name.optional().describe("For a relation: the title of the database that it leads to."),
  backlink: name.optional().describe("For a relation: the name of a property for its other side."),
  format: name.optional().describe('For a number: a format of Notion\'s, such as "euro" or "percent".'),
  options: z
    .array(name.max(100).regex(/^[^,]*$/, "Notion allows no comma in an option"))
    .max(100)
    .optional()
    .describe("For a status or select: its options, in order."),
  board: z.boolean().optional().describe("For a status: add a board view."),
});

const record = z.strictObject({
  title: name.describe("The title of the database."),
  match: z
    .strictObject({
      collection: name.optional().describe("The card is in this collection."),
      folder: name.optional().describe("The card is in this folder."),
      tag: name.optional().describe("The card has this tag."),
      template: name.optional().describe("The card was made from this template."),
    })
    .refine((match) => Object.keys(match).length > 0, "Name at least one of collection, folder, tag and template")
    .describe("A card has to match all that is named, by name or id."),
  properties: z.record(name, field).default({}).describe("Its own properties, by name."),
});

export type RecordRule = z.output<typeof record>;

const names = z.array(z.string().trim().min(1)).optional();

const filter = z.strictObject({
  tags: names.describe("Only cards with one of these tags."),
  excludeTags: names.describe("No cards with one of these tags."),
  folders: names.describe("Only cards in or below one of these folders: a name, path or id."),
  excludeFolders: names.describe("No cards in or below one of these folders."),
  verification: names.describe("Only cards in one of these states: verified, needs-review, not-tracked."),
  modifiedSince: z.string().optional().describe("Leave out the cards that were not modified since this date."),
  notModifiedSince: z.string().optional().describe("Only the cards that were not modified since this date."),
  cards: names.describe("Only these cards: ids, addresses or titles."),
});

export type Filter = z.output<typeof filter>;

const words = z.string().regex(/\S/, "Give some text");
const linkStart = z
  .string()
  .regex(/^(https?:\/\/|mailto:)\S+$/i, "Give the start of an address, such as https://example.com/");

const cleanupRule = z
  .strictObject({
    replace: words.optional().describe("A text to replace, in titles too. Upper and lower case count."),
    remove: words.optional().describe("The whole text of the blocks to remove. * stands for anything."),
    replaceLink: linkStart.optional().describe("The start of the links to change."),
    with: z.string().optional().describe("What takes the place of the text, or of the link's start."),
    collections: z.array(name).min(1).optional().describe("Names or ids. All collections if left out."),
    inCode: z.boolean().optional().describe("Apply it to code too."),
  })
  .superRefine((rule, context) => {
    const fault = (message: string, ...path: string[]): void => context.addIssue({ code: "custom", message, path });
    if ([rule.replace, rule.remove, rule.replaceLink].filter((each) => each !== undefined).length !== 1)
      fault('A rule has exactly one of "replace", "remove" and "replaceLink"');
    else if (rule.remove === undefined && rule.with === undefined) fault("Say what takes its place", "with");
    else if (rule.remove !== undefined && rule.with !== undefined) fault('"remove" puts nothing in its place', "with");
    else if (rule.replaceLink && !linkStart.safeParse(rule.with).success) fault("Give the start of an address", "with");
    else if (rule.remove && !/[^\s*]/.test(rule.remove)) fault("This would remove every block", "remove");
  });

const layout = z.enum(["pages", "database"]);

export type Layout = z.output<typeof layout>;

const shape = z.strictObject({
  $schema: z.string().optional(),
  parent: z
    .string()
    .optional()
    .describe("The Notion page to migrate under: its address or id. Also NOTION_PARENT. Remembered."),
  parents: z
    .record(name, z.string())
    .optional()
    .describe("A collection's name or id → the page that it goes under, in place of parent. Remembered."),
  restricted: z
    .enum(["hold", "migrate"])
    .optional()
    .describe("Whether a collection that not everybody may read waits for a parent of its own, or moves without one."),
  layout: layout
    .optional()
    .describe("Cards as nested pages, which is the default, or as rows of a database. Remembered."),
  layouts: z
    .record(name, layout)
    .optional()
    .describe("A collection's name or id → its layout, in place of layout. Remembered."),
  cleanup: z
    .array(cleanupRule)
    .optional()
    .describe("Rules that change the text on its way, in order. [] ends them. Remembered."),
  collections: z
    .array(z.string().min(1))
    .optional()
    .describe("The collections to move, by name or id. All if left out."),
  filter: filter.optional().describe("Which cards move first. A card has to pass every part."),
  includePrivate: z.boolean().optional().describe("Move private cards too."),
  includeArchived: z.boolean().optional().describe("Move archived cards too."),
  includeTemplates: z.boolean().optional().describe("Move the templates of each collection too, as pages."),
  maxPrune: z
    .int()
    .min(0)
    .optional()
    .describe("A run that would prune more pages than this prunes none. init writes 20."),
  rate: rate
    .optional()
    .describe("Notion requests a second: 3 by default. Business and Enterprise allow 10. Also NOTION_RATE."),
  guruRate: rate.optional().describe("Guru requests a second: 4 by default. Also GURU_RATE."),
  dateOrder: z.enum(["day-first", "month-first"]).optional().describe("How to read a date such as 03/04/2026."),
  copyOutsidePictures: z.boolean().optional().describe("Copy pictures from other hosts than Guru's into Notion."),
  s3: s3.optional().describe("A bucket for files. Whoever has a file's address can read it."),
  comments: z
    .enum(["open", "all", "none"])
    .optional()
    .describe("Which comment threads come over: the open ones by default. Remembered."),
  additions: z
    .boolean()
    .optional()
    .describe(
      "With false, pages get no mentions, icons or table of contents, and databases no formulas or sorted views. Remembered.",
    ),
  notionVerification: z
    .boolean()
    .optional()
    .describe("Set Notion's own owner and verification on the pages that have them. Remembered."),
  startPage: z
    .boolean()
    .optional()
    .describe('Keep a page "Moved from Guru" under the parent, for colleagues. Remembered.'),
  database: database.optional().describe("The database of the layout of that name. Remembered."),
  people: z
    .record(name, name)
    .optional()
    .describe("An e-mail address or name in Guru → an e-mail address or user id in Notion. Remembered."),
  records: z
    .array(record)
    .optional()
    .describe("Cards that go to a database of their own. The first rule that matches counts. Remembered."),
  decimalMark: z.enum([".", ","]).optional().describe("How to read a number such as 1.234. Remembered."),
  timeoutSeconds: rate
    .optional()
    .describe("How long one request may take: 65 by default, and ten times that for a part of a file."),
  patienceSeconds: rate
    .optional()
    .describe("How long an outage may last before the run ends, ready to resume: 120 by default."),
});

/** Returns the faults that involve several keys, such as two properties of one name. */
function crossFaults({ database, records = [] }: z.output<typeof shape>): { path: PropertyKey[]; message: string }[] {
  const standard = Object.values({ ...STANDARD_NAMES, ...database?.properties });
  const titles = records.map(({ title }) => title);
  const twice = (names: string[]): string[] =>
    names.filter((each, index) => names.findIndex((other) => other.toLowerCase() === each.toLowerCase()) < index);
  return [
    ...twice(standard).map((each) => ({
      path: ["database", "properties"],
      message: `Two properties are called "${each}"`,
    })),
    ...twice([database?.title ?? DEFAULT_DATABASE_TITLE, ...titles]).map((each) => ({
      path: ["records"],
      message: `Two databases are called "${each}"`,
    })),
    ...records.flatMap(({ properties }, index) => {
      const at = (key: string): PropertyKey[] => ["records", index, "properties", key];
      const taken = twice([...new Set(standard), ...Object.keys(properties)]).filter((key) => key in properties);
      return [
        ...taken.map((key) => ({
          path: at(key),
          message: 'That name is taken. Choose another, and give the label in "from"',
        })),
        ...Object.entries(properties).flatMap(([key, { type, to, board }]) => [
          ...(type === "relation" && !titles.some((title) => title === to)
            ? [{ path: [...at(key), "to"], message: `A relation leads to one of: ${titles.join(", ")}` }]
            : []),
          ...(board && type !== "status"
            ? [{ path: [...at(key), "board"], message: "Only a status can have a board" }]
            : []),
        ]),
      ];
    }),
  ];
}

export const DEFAULT_DATABASE_TITLE = "Guru cards";

export const configSchema = shape.superRefine((config, context) => {
  for (const fault of crossFaults(config)) context.addIssue({ code: "custom", ...fault });
});

export type Config = z.output<typeof configSchema>;
export type ConfigInput = z.input<typeof configSchema>;

/** These settings decide how cards turn into pages, rows and comments. A migration remembers them, key by key. */
export type RowSettings = Pick<
  Config,
  | "additions"
  | "notionVerification"
  | "startPage"
  | "comments"
  | "database"
  | "people"
  | "records"
  | "dateOrder"
  | "decimalMark"
>;
