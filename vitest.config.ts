import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 60_000,
    // By default one core stays idle, which doubles the time on a machine with two.
    maxWorkers: "100%",
    // Loading the source anew for each file would take a quarter of the time. No test replaces a module.
    isolate: false,
    setupFiles: ["test/support/setup.ts"],
    tags: [
      { name: "sweep", description: "Takes over half a second. npm run test:sweeps runs it, and npm test does not." },
    ],
    projects: [
      {
        extends: true,
        test: { name: "tests", include: ["test/**/*.test.ts"], exclude: ["test/sweeps/**", "test/live/**"] },
      },
      { extends: true, test: { name: "sweeps", include: ["test/sweeps/*.test.ts"] } },
      { test: { name: "live", include: ["test/live/*.test.ts"], testTimeout: 0, hookTimeout: 0 } },
    ],
  },
});
