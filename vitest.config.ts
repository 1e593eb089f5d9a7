import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// The time-outs only end a test that hangs. Speed is the benchmarks' business.
const patience = { testTimeout: 900_000, hookTimeout: 900_000 };

export default defineConfig({
  test: {
    // The main process only waits, so it needs no core of its own.
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["test/interop/**"],
          // No test mocks a module or leaves a variable set, so each worker loads the product once.
          isolate: false,
          tags: [{ name: "long" }],
          ...patience,
        },
      },
      {
        test: {
          name: "interop",
          include: ["test/interop/*.test.ts"],
          globalSetup: "test/interop/setup.ts",
          ...patience,
        },
      },
    ],
  },
});
