import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{src,server,conformance,scripts}/**/*.test.{ts,js}"],
    // By default one core is left idle, which on a small machine is half of them.
    maxWorkers: "100%",
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
