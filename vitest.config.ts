import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 60_000,
    // By default one core stays idle, which doubles the time on a machine with two.
    maxWorkers: "100%",
    projects: [
      { extends: true, test: { name: "tests", include: ["test/**/*.test.ts"], exclude: ["test/sweeps/**"] } },
      { extends: true, test: { name: "sweeps", include: ["test/sweeps/*.test.ts"] } },
    ],
  },
});
