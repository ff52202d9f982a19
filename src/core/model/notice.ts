/** A notice is a problem or a warning, as the user gets it. Its message names the card. */
export interface Notice {
  cardId?: string;
  folderId?: string;
  collectionId?: string;
  kind: string;
  message: string;
}

/** Something that stands in the way of cancelling Guru. */
export interface Obstacle extends Notice {
  /** The arguments of the command that clears it, or null where a person has to act first. */
  next: string[] | null;
}

/** Every command gives the same one. It is as of the last reading of each side, and about all of Guru. */
export interface Assessment {
  ready: boolean;
  /** In the order in which to clear them. */
  obstacles: Obstacle[];
}
