import { expect, test } from "vitest";
import { addressFor } from "./listen.ts";

test("accepts loopback addresses", () => {
  expect(["localhost", "127.0.0.2", "::1"].map((host) => addressFor(host, false))).toEqual([
    "127.0.0.1",
    "127.0.0.2",
    "::1",
  ]);
});

test.each(["0.0.0.0", "::", "", "0", "192.0.2.1", "::ffff:192.0.2.1", "127.0.0.1.example"])("refuses %j", (host) => {
  expect(() => addressFor(host, false)).toThrow("no user defined");
});

test("accepts any address once there is a user", () => {
  expect(addressFor("0.0.0.0", true)).toBe("0.0.0.0");
});
