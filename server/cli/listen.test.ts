import { expect, test } from "vitest";
import { loopbackAddress } from "./listen.ts";

test("accepts loopback addresses", () => {
  expect(["localhost", "127.0.0.2", "::1"].map(loopbackAddress)).toEqual(["127.0.0.1", "127.0.0.2", "::1"]);
});

test.each(["0.0.0.0", "::", "", "0", "192.0.2.1", "::ffff:192.0.2.1", "127.0.0.1.example"])("refuses %j", (host) => {
  expect(() => loopbackAddress(host)).toThrow("no users or passwords yet");
});
