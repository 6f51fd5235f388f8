import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import pg from "pg";
import { expect, onTestFinished, test, vi } from "vitest";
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
  expect(banner).toContain("kept in ./hunch-data");
  expect(banner).not.toContain("trips");
  const response = await fetch((/http:\S+/.exec(banner) as string[])[0]);
  expect(await response.json()).toEqual({ status: "ok" });
  hunch.process.kill(signal);
  const { code, stderr } = await hunch.finished;
  expect(code).toBe(0);
  const log = stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(log).toMatchObject([{ level: "info", msg: "ready" }, { msg: "stopping", signal }, { msg: "stopped" }]);
});

test("SIGTERM lets a running statement finish, and no password reaches the log", async () => {
  const hunch = new Hunch(["serve", "--log-level", "debug"], { env: { ...FREE_PORTS, HUNCH_PASSWORD: "secret1" } });
  const port = Number(/ -p (\d+)/.exec(await hunch.printed("Ctrl-C"))?.[1]);
  const clientWith = (password: string) =>
    new pg.Client({ host: "127.0.0.1", port, user: "hunch", password, ssl: false }).on("error", () => {});
  const [busy, idle] = [clientWith("secret1"), clientWith("secret1")];
  await Promise.all([busy.connect(), idle.connect(), expect(clientWith("secret2").connect()).rejects.toThrow()]);
  await idle.query("CREATE USER other PASSWORD 'secret3'");
  await expect(idle.query("CRATE USER other PASSWORD 'secret4'")).rejects.toThrow();
  const answer = busy.query("SELECT length(pg_sleep(1)) AS n");
  const sleepers = "SELECT 1 FROM pg_stat_activity WHERE state = 'active' AND pid <> pg_backend_pid()";
  await vi.waitFor(async () => expect((await idle.query(sleepers)).rowCount).toBe(1));
  hunch.process.kill("SIGTERM");
  expect(await once(idle, "error")).toMatchObject([{ code: "57P01" }]);
  expect((await answer).rows).toEqual([{ n: 0 }]);
  const { code, stderr } = await hunch.finished;
  expect(code).toBe(0);
  expect(stderr).toMatch(/login refused.*CREATE USER other/s);
  expect(stderr).not.toContain("secret");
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
