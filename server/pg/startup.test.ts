import { expect, test } from "vitest";
import { loginOf } from "./startup.ts";

const login = (parameters: Record<string, string>) =>
  loginOf({ kind: "startup", minorVersion: 0, parameters: new Map(Object.entries(parameters)) });

test("takes settings from options, and from parameters in preference", () => {
  const options = String.raw` -c a=1 -cb=x=y  --c-d=two\ words -c e=\\ -c f=`;
  expect(login({ user: "me", options, a: "2", "_pq_.x": "1" })).toEqual({
    user: "me",
    database: "me",
    settings: { a: "2", b: "x=y", c_d: "two words", e: "\\", f: "" },
  });
});

test.each([
  [{}, "no user name"],
  [{ user: "me", options: "-c" }, "invalid connection option"],
  [{ user: "me", options: "-c dialect" }, "invalid connection option"],
  [{ user: "me", options: "dialect=hive" }, "invalid connection option"],
  [{ user: "me", replication: "database" }, "replication is not supported"],
])("refuses %j", (parameters, complaint) => {
  expect(() => login(parameters)).toThrow(complaint);
});
