/** The name of a file or folder that belongs to a state file, such as `migrations.files` for `migrations.db`. */
export function besideState(path: string, ending: string): string {
  return `${path.replace(/\.(db|sqlite3?)$/i, "")}.${ending}`;
}
