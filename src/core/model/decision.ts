/** A decision leaves something behind in Guru on purpose. */
export interface Decision {
  kind:
    | "private"
    | "archived"
    | "filtered"
    | "dropped"
    | "merged"
    | "excluded"
    | "accepted"
    | "kept"
    | "handed-over"
    | "comments"
    | "public";
  /** The cards, folders or collections that it is about. */
  ids: string[];
  message: string;
  inArchive?: true;
}

/** This is something of Guru that is in neither Notion nor an archive. */
export interface Unarchived {
  what:
    | "templates"
    | "drafts"
    | "announcements"
    | "pages"
    | "cards"
    | "comments"
    | "versions"
    | "permissions"
    | "views";
  /** The ids of the things, or of their cards or collections. There are none where Guru does not list them. */
  ids: string[];
  message: string;
  /** Where Guru has listed it: what it is, in a few words, and the arguments of the command that archives it. */
  summary?: string;
  next?: string[];
}
