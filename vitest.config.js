import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{src,server,conformance,scripts}/**/*.test.{ts,js}"],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
