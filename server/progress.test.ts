import { afterEach, expect, test, vi } from "vitest";
import { describeProgress } from "../src/engine/activity.ts";
import { ProgressThrottle } from "./progress.ts";

afterEach(() => vi.useRealTimers());

test("each statement starts quietly, and then reports at intervals", () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  const throttle = new ProgressThrottle({ quietMilliseconds: 300, intervalMilliseconds: 100 });
  const admitsAfter = (milliseconds: number): boolean => {
    vi.advanceTimersByTime(milliseconds);
    return throttle.admits();
  };
  expect([299, 1, 99, 1].map(admitsAfter)).toEqual([false, true, false, true]);
  throttle.startStatement();
  expect([200, 100].map(admitsAfter)).toEqual([false, true]);
});

test.each([
  [
    { activity: "training", done: 40, total: 1000, unit: "trees", detail: "loss 2" },
    "training: 40 of 1,000 trees (loss 2)",
  ],
  [{ activity: "reading a.csv", done: 12.4e6, total: 2e9, unit: "bytes" }, "reading a.csv: 12 of 2,000 MB"],
  [{ activity: "scanning", done: 1234567, total: 0, unit: "rows" }, "scanning: 1,234,567 rows"],
])("describes progress %#", (progress, text) => {
  expect(describeProgress(progress)).toBe(text);
});
