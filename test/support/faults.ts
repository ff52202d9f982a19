import { copyFileSync, existsSync, renameSync, rmSync } from "node:fs";
import { expect } from "vitest";

const FAULTS = {
  "a 429": { outcome: 429, data: { retry_after: "0" } },
  "a 529": { outcome: 529 },
  "a 409": { outcome: 409 },
  "a 409 after saving": { outcome: 409, saved: true },
  "a 500": { outcome: 500 },
  "a 502 page after saving": { outcome: 502, html: true, saved: true },
  "a 503 after saving": { outcome: 503, saved: true },
  "a dropped connection": { outcome: "dropped" },
  "a dropped connection after saving": { outcome: "dropped", saved: true },
  "a time-out after saving": { outcome: "silent", saved: true },
};

/** Ends the run at once, and afterwards puts the state back as it was on disk at that moment, as SIGKILL leaves it. */
function kill(saved) {
  return async (world, strike, command, flags) => {
    const stopper = new AbortController();
    const files = ["migrations.db", "migrations.db-wal"].map((name) => world.path(name));
    world.hooks = { signal: stopper.signal };
    world.notion.fault = () => {
      if (stopper.signal.aborted) return { outcome: "dropped" };
      if (!strike()) return undefined;
      for (const file of files.filter(existsSync)) copyFileSync(file, `${file}.frozen`);
      stopper.abort();
      return { outcome: "dropped", saved };
    };
    await world.attempt(command, flags);
    for (const file of files.filter((each) => existsSync(`${each}.frozen`))) renameSync(`${file}.frozen`, file);
    rmSync(world.path("migrations.db-shm"), { force: true });
    return true;
  };
}

async function interrupt(world, strike, command, flags) {
  const stopper = new AbortController();
  world.hooks = { signal: stopper.signal };
  world.notion.fault = () => void (strike() && stopper.abort());
  await world.attempt(command, flags);
  return true;
}

function passing(fault) {
  return async (world, strike, command, flags) => {
    world.notion.fault = () => (strike() ? fault : undefined);
    // The sandbox heeds a deadline only where it stays silent, so this one ends no other request on any machine.
    if (fault.outcome === "silent") Object.assign(world.config, { timeoutSeconds: 0.001 });
    await world.run(command, flags);
    return false;
  };
}

/** Each runs a command with its mishap at the request that `strike` picks, and says whether a second run is needed. */
export const MISHAPS = {
  ...Object.fromEntries(Object.entries(FAULTS).map(([name, fault]) => [name, passing(fault)])),
  "Ctrl-C": interrupt,
  "a kill before saving": kill(false),
  "a kill after saving": kill(true),
};

/** Runs the command once for each of its requests, with the mishap at that request, and expects a clean run's result. */
export async function atEveryRequest(mishap, prepare, command, flags = {}, look = (world) => world.notion.dump()) {
  const clean = await prepare();
  const { calls } = await clean.run(command, flags);
  for (let at = 0; at < calls.length; at++) {
    const world = await prepare();
    Object.assign(world.config, { patienceSeconds: 0.2 });
    let count = 0;
    const again = await MISHAPS[mishap](world, () => count++ === at, command, flags);
    [world.hooks, world.notion.fault] = [{}, () => undefined];
    if (again) await world.run(command, flags);
    expect(look(world), `at request ${at}, ${calls[at].route}`).toEqual(look(clean));
  }
}
