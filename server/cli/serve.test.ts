import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { Hunch } from "./testing/command.ts";

const FREE_PORTS = { HUNCH_PORT: "0", HUNCH_HTTP_PORT: "0" };

test("the demo's statements work as printed, and its tip can be learned", async () => {
  const banner = await new Hunch(["serve", "--demo"], { env: FREE_PORTS }).printed("Ctrl-C");
  const [, host, port, user] = /psql -h (\S+) -p (\d+) -U (\w+)/.exec(banner) as string[];
  const client = new pg.Client({ host, port: Number(port), user, ssl: false });
  await client.connect();
  const results = [];
  for (const statement of banner.match(/^ {2}.*;$/gm) ?? []) results.push(await client.query(statement));
  const { rows } = await client.query("SELECT r2 FROM EVALUATE(MODEL tip_model)");
  await client.end();
  expect(results.map((result) => result.rows.length)).toEqual([4, 0, 10]);
  expect(rows[0].r2).toBeGreaterThan(0.8);
});

test.each(["SIGINT", "SIGTERM"] as const)("answers health checks until %s", async (signal) => {
  const hunch = new Hunch(["serve"], { env: { ...FREE_PORTS, HUNCH_DEMO: "false" } });
  const banner = await hunch.printed("Ctrl-C");
  expect(banner).toContain("nothing is kept in ./hunch-data yet");
  expect(banner).not.toContain("trips");
  const response = await fetch((/http:\S+/.exec(banner) as string[])[0]);
  expect(await response.json()).toEqual({ status: "ok" });
  hunch.process.kill(signal);
  expect(await hunch.finished).toMatchObject({ code: 0, stderr: "" });
});

test.each(["--port", "--http-port"])("explains a busy %s", async (flag) => {
  const squatter = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void squatter.close());
  await once(squatter, "listening");
  const { port } = squatter.address() as AddressInfo;
  const { code, stderr } = await new Hunch(["serve", flag, String(port)], { env: FREE_PORTS }).finished;
  expect(code).toBe(1);
  expect(stderr).toMatch(new RegExp(`port ${port} .* already in use\n.* with ${flag} `));
});
