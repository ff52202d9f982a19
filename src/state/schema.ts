/** Marks a SQLite file as ours: "G2NT". */
export const APPLICATION_ID = 0x47324e54;

/**
 * Migration n takes the schema from version n - 1 to n, which `user_version` records.
 * A released migration never changes: add another.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;

  -- The snapshot of Guru.
  CREATE TABLE items (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL CHECK (kind IN ('collection', 'folder', 'card')),
    collection_id TEXT NOT NULL REFERENCES items (id) ON UPDATE CASCADE,
    title TEXT NOT NULL,
    left_out TEXT,
    details TEXT NOT NULL
  ) STRICT;
  CREATE INDEX items_by_collection ON items (collection_id);
  CREATE TABLE entries (
    parent_id TEXT NOT NULL REFERENCES items (id) ON UPDATE CASCADE,
    child_id TEXT NOT NULL,
    position INTEGER NOT NULL,
    PRIMARY KEY (parent_id, child_id)
  ) STRICT;
  CREATE INDEX entries_by_child ON entries (child_id);
  CREATE TABLE aliases (
    ref TEXT PRIMARY KEY,
    item_id TEXT NOT NULL
  ) STRICT;
  CREATE TABLE watermarks (
    collection_id TEXT PRIMARY KEY REFERENCES items (id) ON UPDATE CASCADE,
    listed TEXT,
    landed TEXT
  ) STRICT;
  CREATE TABLE sources (
    item_id TEXT PRIMARY KEY REFERENCES items (id) ON UPDATE CASCADE,
    digest TEXT NOT NULL,
    format TEXT,
    content TEXT NOT NULL
  ) STRICT;
  CREATE TABLE file_uses (
    item_id TEXT NOT NULL REFERENCES items (id) ON UPDATE CASCADE,
    address TEXT NOT NULL,
    origin TEXT NOT NULL,
    label TEXT NOT NULL,
    PRIMARY KEY (item_id, address)
  ) STRICT;
  CREATE TABLE files (
    address TEXT PRIMARY KEY,
    record TEXT NOT NULL
  ) STRICT;

  CREATE TABLE comments (
    item_id TEXT PRIMARY KEY REFERENCES items (id) ON UPDATE CASCADE,
    threads TEXT NOT NULL
  ) STRICT;

  -- What the converter made of it.
  CREATE TABLE trees (
    item_id TEXT PRIMARY KEY REFERENCES items (id) ON UPDATE CASCADE,
    source_digest TEXT NOT NULL,
    chunks INTEGER NOT NULL,
    links TEXT NOT NULL,
    blocks TEXT NOT NULL
  ) STRICT;
  CREATE TABLE card_rows (
    item_id TEXT PRIMARY KEY REFERENCES items (id) ON UPDATE CASCADE,
    table_key TEXT NOT NULL,
    fields TEXT NOT NULL
  ) STRICT;

  -- What is in Notion.
  CREATE TABLE pages (
    item_id TEXT PRIMARY KEY REFERENCES items (id) ON UPDATE CASCADE,
    page_id TEXT UNIQUE,
    parent_id TEXT NOT NULL,
    status TEXT NOT NULL,
    digest TEXT,
    properties TEXT NOT NULL,
    doubt_since INTEGER,
    checked TEXT NOT NULL
  ) STRICT;
  CREATE TABLE bodies (
    item_id TEXT PRIMARY KEY REFERENCES pages (item_id) ON UPDATE CASCADE ON DELETE CASCADE,
    ours TEXT,
    blocks TEXT,
    observed TEXT
  ) STRICT;
  CREATE TABLE arrangements (
    item_id TEXT PRIMARY KEY REFERENCES pages (item_id) ON UPDATE CASCADE ON DELETE CASCADE,
    entries TEXT NOT NULL
  ) STRICT;
  CREATE TABLE anchors (
    item_id TEXT NOT NULL REFERENCES pages (item_id) ON UPDATE CASCADE ON DELETE CASCADE,
    anchor TEXT NOT NULL,
    block_id TEXT,
    stale INTEGER NOT NULL,
    PRIMARY KEY (item_id, anchor)
  ) STRICT;
  CREATE TABLE refusals (
    item_id TEXT NOT NULL REFERENCES items (id) ON UPDATE CASCADE,
    block TEXT NOT NULL,
    form TEXT NOT NULL,
    reason TEXT NOT NULL,
    PRIMARY KEY (item_id, block)
  ) STRICT;
  CREATE TABLE posts (
    item_id TEXT NOT NULL REFERENCES pages (item_id) ON UPDATE CASCADE ON DELETE CASCADE,
    comment_id TEXT NOT NULL,
    record TEXT NOT NULL,
    PRIMARY KEY (item_id, comment_id)
  ) STRICT;
  CREATE TABLE databases (
    table_key TEXT PRIMARY KEY,
    record TEXT NOT NULL
  ) STRICT;
  CREATE TABLE options (
    table_key TEXT NOT NULL,
    field TEXT NOT NULL,
    folded TEXT NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (table_key, field, folded)
  ) STRICT;
  CREATE TABLE views (
    item_id TEXT NOT NULL REFERENCES pages (item_id) ON UPDATE CASCADE ON DELETE CASCADE,
    table_key TEXT NOT NULL,
    record TEXT NOT NULL,
    PRIMARY KEY (item_id, table_key)
  ) STRICT;
  CREATE TABLE people (
    name TEXT PRIMARY KEY,
    user_id TEXT NOT NULL
  ) STRICT;
  CREATE TABLE uploads (
    hash TEXT PRIMARY KEY,
    record TEXT NOT NULL
  ) STRICT;
  CREATE INDEX uploads_by_id ON uploads (record ->> 'id');

  CREATE TABLE findings (
    item_id TEXT NOT NULL REFERENCES items (id) ON UPDATE CASCADE,
    stage TEXT NOT NULL,
    severity TEXT NOT NULL,
    kind TEXT NOT NULL,
    message TEXT NOT NULL
  ) STRICT;
  CREATE INDEX findings_by_item ON findings (item_id, stage);
  `,
  `
  -- What extract has converted and transform has yet to finish, with the version of this tool that converted it.
  CREATE TABLE drafts (
    item_id TEXT PRIMARY KEY REFERENCES items (id) ON UPDATE CASCADE,
    version TEXT NOT NULL,
    record TEXT NOT NULL
  ) STRICT;
  `,
  `
  -- What is known of people's work on a page, and of what Notion changed in storing it.
  CREATE TABLE merges (
    item_id TEXT NOT NULL REFERENCES pages (item_id) ON UPDATE CASCADE ON DELETE CASCADE,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (item_id, key)
  ) STRICT;
  -- A card may have changed since its page was written if that is unfinished or in conflict, or the card has not landed.
  INSERT INTO merges
    SELECT item_id, 'changedInGuru', 'true' FROM pages JOIN items ON id = item_id
    WHERE status != 'written'
      OR id IN (SELECT item_id FROM findings WHERE kind IN ('conflict', 'trashed', 'refused', 'notion-error'))
      OR coalesce(
        details ->> 'modified' > coalesce((SELECT landed FROM watermarks WHERE collection_id = items.collection_id), ''),
        id NOT IN (SELECT item_id FROM trees JOIN sources USING (item_id) WHERE source_digest = sources.digest)
      );
  `,
  `
  -- Every collection that a source has listed, also those that were never extracted and so are no items.
  CREATE TABLE ledger (
    collection_id TEXT PRIMARY KEY,
    record TEXT NOT NULL
  ) STRICT;
  INSERT INTO ledger
    SELECT id, json_patch('{}', json_object(
      'title', title,
      'slug', details ->> 'slug',
      'source', iif(details ->> 'provisional', 'export', 'user-token'),
      'restricted', iif(details ->> 'readers' NOT LIKE '%"All Members"%', json('true'), NULL)
    )) FROM items WHERE kind = 'collection' ORDER BY rowid;

  -- The obstacles that the user has made a decision of. One that is about no item has an empty id.
  CREATE TABLE accepted (
    item_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    message TEXT NOT NULL,
    PRIMARY KEY (item_id, kind, message)
  ) STRICT;
  `,
  `
  -- The files that are in the user's bucket for Notion to import, or may be. Each is deleted there before it is here.
  CREATE TABLE staged (
    url TEXT PRIMARY KEY,
    record TEXT NOT NULL
  ) STRICT;
  `,
  `
  DROP TABLE drafts;
  ALTER TABLE merges RENAME TO page_facts;
  ALTER TABLE refusals RENAME TO substitutes;
  ALTER TABLE aliases RENAME TO names;
  CREATE INDEX pages_by_parent ON pages (parent_id);

  -- The cards and folders that Guru has in a collection which the run that saw them did not read.
  CREATE TABLE unread (id TEXT PRIMARY KEY, collection_id TEXT NOT NULL, card TEXT) STRICT;
  INSERT INTO unread SELECT substr(ref, 9), item_id, NULL FROM names WHERE ref LIKE 'home-of:%';
  DELETE FROM names WHERE ref LIKE 'home-of:%';

  -- Findings become data. What the plan works out is no longer stored, and an older sentence keeps its own advice.
  ALTER TABLE findings ADD COLUMN key TEXT;
  ALTER TABLE findings ADD COLUMN data TEXT;
  DELETE FROM findings WHERE stage = 'gone' AND severity = 'warning';
  UPDATE findings SET stage = 'prune' WHERE stage = 'gone';
  UPDATE findings SET stage = 'values' WHERE kind IN ('title-differs', 'property-differs');
  UPDATE findings SET message = '' WHERE kind IN ('trashed', 'page-moved', 'page-missing') AND severity = 'problem';
  UPDATE findings SET key = iif(kind = 'conflict', '', NULL), data = '{"hasAdvice":true}'
    WHERE kind IN ('conflict', 'edit-merged', 'view-missing', 'layout-kept', 'columns-refused');

  -- An obstacle was accepted by its sentence, and now is by its key: a cause, a count, or nothing.
  ALTER TABLE accepted RENAME COLUMN message TO key;
  UPDATE OR REPLACE accepted SET key = CASE
    WHEN key LIKE 'It has no finished page%' THEN 'create'
    WHEN key LIKE 'It has moved in Guru%' THEN 'move'
    WHEN key LIKE 'Its cards, or their order%' THEN 'order'
    WHEN kind = 'behind' THEN 'write'
    WHEN key LIKE 'It is not in Notion, and has %' THEN CAST(replace(substr(key, 30), ',', '') AS INTEGER)
    WHEN key LIKE 'Its page lacks %' THEN CAST(replace(substr(key, 16), ',', '') AS INTEGER)
    WHEN key LIKE 'Guru counts %' THEN 'hidden ' || CAST(replace(substr(key, 13), ',', '') AS INTEGER)
    WHEN key LIKE 'Guru shows this token %' THEN 'strays ' || CAST(replace(substr(key, 23), ',', '') AS INTEGER)
    WHEN kind = 'staged-files-left' THEN CAST(replace(key, ',', '') AS INTEGER)
    ELSE '' END
  WHERE kind LIKE 'gone-%' OR kind IN ('behind', 'not-migrated', 'comments-missing', 'cards-unseen', 'cards-uncounted',
    'staged-files-left', 'trashed', 'page-moved', 'page-missing', 'moved-away', 'page-without-card', 'conflict',
    'run-unfinished', 'newly-restricted', 'collection-unlisted', 'guru-unread');
  `,
  `
  -- What the user has decided about an item. Rows are in the order in which the items got their new places.
  CREATE TABLE decisions (
    item_id TEXT PRIMARY KEY REFERENCES items (id) ON UPDATE CASCADE,
    into_id TEXT REFERENCES items (id) ON UPDATE CASCADE,
    under_id TEXT REFERENCES items (id) ON UPDATE CASCADE,
    record TEXT NOT NULL
  ) STRICT;
  CREATE INDEX decisions_by_into ON decisions (into_id);
  CREATE INDEX decisions_by_under ON decisions (under_id);

  -- The source says "left_out", and the decisions say "dropped". Neither overwrites the other.
  ALTER TABLE items ADD COLUMN dropped TEXT;
  ALTER TABLE items ADD COLUMN reason TEXT AS (coalesce(nullif(left_out, 'filter'), dropped, left_out));
  `,
];
