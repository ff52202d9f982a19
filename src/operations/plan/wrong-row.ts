/** A row of a sheet cannot be stored. */
export class WrongRow extends Error {}

/** It names something that the state lacks, and that Guru may have. */
export class Unknown extends WrongRow {}
