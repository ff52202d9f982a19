// A test's state file need not outlive a power cut, and waiting for the disk would take a quarter of the time.
// The built command, which runs as a process of its own, still waits.
import Database from "better-sqlite3";

const { pragma } = Database.prototype;

if (pragma.name !== "withoutWaiting")
  Database.prototype.pragma = function withoutWaiting(text, options) {
    return pragma.call(this, text.replace("synchronous = FULL", "synchronous = OFF"), options);
  };
