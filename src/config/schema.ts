import { z } from "zod";

const rate = z.number().positive();
const address = z.url({ protocol: /^https?$/ });

const s3 = z.strictObject({
  bucket: z.string().min(1),
  region: z.string().min(1).default("us-east-1"),
  endpoint: address.optional().describe("For any S3-compatible service other than AWS."),
  publicUrl: address.optional().describe("Where the bucket's files can be read, if not at the endpoint."),
  prefix: z.string().default("guru").describe("The first part of every key."),
  store: z
    .enum(["all", "oversize"])
    .default("oversize")
    .describe("Every file, or only those over the Notion workspace's upload limit."),
});

export const configSchema = z.strictObject({
  $schema: z.string().optional(),
  parent: z.string().optional().describe("The Notion page to migrate under: its address or id."),
  layout: z.enum(["pages", "database"]).optional().describe("Cards as nested pages, or as rows of a database."),
  collections: z.array(z.string().min(1)).optional().describe("Names or ids. All collections if left out."),
  includePrivate: z.boolean().optional().describe("Move private cards too."),
  includeArchived: z.boolean().optional().describe("Move archived cards too."),
  rate: rate.optional().describe("Notion requests a second: 3, or 10 on Business and Enterprise plans."),
  guruRate: rate.optional().describe("Guru requests a second."),
  dateOrder: z.enum(["day-first", "month-first"]).optional().describe("How to read a date such as 03/04/2026."),
  copyOutsidePictures: z.boolean().optional().describe("Copy pictures from other hosts than Guru's into Notion."),
  s3: s3.optional().describe("A bucket for files. Whoever has a file's address can read it."),
  timeoutSeconds: rate.optional().describe("How long one request may take."),
  patienceSeconds: rate.optional().describe("How long an outage may last before the run ends, ready to resume."),
});

export type Config = z.output<typeof configSchema>;
export type ConfigInput = z.input<typeof configSchema>;
