/** The three versions of a block or value that changed on both sides, as text. Null means absent. */
export interface ConflictVersions {
  lastWritten: string | null;
  guru: string | null;
  notion: string | null;
}
