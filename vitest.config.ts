import { defineConfig } from "vitest/config";

// The time-outs only end a test that hangs. Speed is the benchmarks' business.
const patience = { testTimeout: 900_000, hookTimeout: 900_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/interop/**"], ...patience } },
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
