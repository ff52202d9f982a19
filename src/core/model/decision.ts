/** A decision leaves something behind in Guru on purpose. */
export interface Decision {
  kind: "private" | "archived" | "filtered" | "excluded" | "accepted" | "kept" | "handed-over" | "comments" | "public";
  /** These are the cards, folders or collections that it is about. */
  ids: string[];
  message: string;
}
