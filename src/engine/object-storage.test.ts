import { afterAll, afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { rowsOf } from "../columns/table.ts";
import { MemoryStore, replyOf } from "../io/stores/testing/memory-store.ts";
import { temporaryFolder, writeInto } from "../io/testing/folder.ts";
import { Engine } from "./engine.ts";

const LOGIN = "key_id 'idOfKey', secret 'hush'";
const LARGE = "SELECT repeat(sha2(CAST(id AS STRING), 256), 16) AS t FROM range(10000)";

let store: MemoryStore;
const engine = new Engine({ threads: 2, internals: { exchange: (...sent) => store.exchange(...sent) } });
const session = engine.openSession();

async function sql(text: string, signal?: AbortSignal): Promise<string[]> {
  const rows: string[] = [];
  for await (const { groups } of session.execute(text, { signal }))
    for await (const group of groups) rows.push(...rowsOf([group]).map((row) => row.join("|")));
  return rows;
}

const read = (path: string): Promise<string[]> => sql(`SELECT * FROM read_csv('${path}')`);
const connect = (options: string, kind = "s3", name = "c"): Promise<string[]> =>
  sql(`CREATE OR REPLACE CONNECTION ${name} USING ${kind} OPTIONS (${options})`);
const keys = (): string[] => [...store.objects.keys()].map((key) => key.replace(/[\da-f-]{36}\./, "*.")).sort();

beforeEach(async () => {
  store = new MemoryStore();
  await sql("DROP CONNECTION IF EXISTS other");
  await connect(`${LOGIN}, endpoint 'http://127.0.0.1:1'`);
});
afterEach(() => vi.unstubAllEnvs());
afterAll(() => engine.close());

describe("where requests go", () => {
  const AZURE = "wasb://box@acct.blob.core.windows.net";

  it.each([
    ["s3", LOGIN, "s3://lake", "https://lake.s3.us-east-1.amazonaws.com/a", /Credential=idOfKey\/\d+\/us-east-1/],
    ["s3", "anonymous, region 'eu-west-1'", "s3a://my.lake", "https://s3.eu-west-1.amazonaws.com/my.lake/a", /^$/],
    ["s3", "anonymous, endpoint 'store.test'", "s3://lake", "https://store.test/lake/a", /^$/],
    ["s3", "anonymous, endpoint 'store.test', path_style false", "s3://lake", "https://lake.store.test/a", /^$/],
    ["azure", "account 'acct', key 'aHVzaA=='", AZURE, "https://acct.blob.core.windows.net/box/a", /^SharedKey acct:/],
    ["azure", "account 'acct', sas '?sig=x'", AZURE, "https://acct.blob.core.windows.net/box/a?sig=x", /^$/],
  ])("%s (%s) heeds nothing in the environment", async (kind, options, root, url, authorization) => {
    const config = writeInto(temporaryFolder(), "config", "[default]\nregion=other\nuse_fips_endpoint=true\n");
    const addresses = { AWS_ENDPOINT_URL: "http://127.0.0.1:2", HTTPS_PROXY: "not a URL", AWS_CONFIG_FILE: config };
    const settings = { AWS_ACCESS_KEY_ID: "other", AWS_SECRET_ACCESS_KEY: "other", AWS_USE_DUALSTACK_ENDPOINT: "true" };
    for (const [name, value] of Object.entries({ ...addresses, ...settings })) vi.stubEnv(name, value);
    await connect(options, kind);
    store.intercept = () => replyOf(301, "", { location: "http://127.0.0.1:2", "x-amz-bucket-region": "far-1" });
    await expect(read(`${root}/a`)).rejects.toMatchObject({ code: "58030", hint: "The bucket is in region far-1." });
    expect(store.requests.map((request) => request.url)).toEqual([url]);
    expect(new Headers(store.requests[0].headers).get("authorization") ?? "").toMatch(authorization);
  });

  it.each([
    ["s3://id:hush@lake/a", "22023"],
    ["s3://other.test:80/a", "22023"],
    ["s3://other.test#/a", "22023"],
    ["s3://lake--use1-az4--x-s3/a", "22023"],
    ["s3://lake/in/../a", "22023"],
    ["s3://lake//a", "22023"],
    ["abfss://box@acct.dfs.core.windows.net.other.test/a", "22023"],
    ["abfss://box@else.dfs.core.windows.net/a", "42704"],
    ["https://other.test/a?sig=hush", "0A000"],
  ])("%s is refused before any request", async (path, code) => {
    await connect("account 'acct', anonymous", "azure", "other");
    await expect(read(path)).rejects.toMatchObject({ code, message: expect.not.stringContaining("hush") });
    expect(store.requests).toEqual([]);
  });

  it("takes the longest scope, by whole names, and refuses a tie", async () => {
    const portFor = async (key: string): Promise<string> => {
      store.put(key, "n\n1\n");
      await read(`s3://lake/${key}`);
      return new URL(store.requests.at(-1)?.url ?? "").port;
    };
    await connect("anonymous, endpoint 'http://127.0.0.1:2', scope 's3a://lake/sales'", "s3", "other");
    expect([await portFor("sales/a"), await portFor("sales-eu/a")]).toEqual(["2", "1"]);
    await connect("anonymous, endpoint 'http://127.0.0.1:1', scope 's3://lake/sales/'");
    await expect(read("s3://lake/sales/a")).rejects.toMatchObject({ code: "55000" });
    await expect(read("s3://lake/sales-eu/a")).rejects.toMatchObject({ code: "42704" });
  });
});

describe("reading", () => {
  it("finds partitions over several pages, past the objects that only mark folders", async () => {
    for (const marker of ["t", "t/", "t/k=1", "t/_SUCCESS"]) store.put(marker, "");
    for (const k of [1, 2, 3]) store.put(`t/k=${k}/a.csv`, `n\n${10 * k}\n`);
    expect(await read("s3://lake/t")).toEqual(["10|1", "20|2", "30|3"]);
    expect(store.requests).toHaveLength(1 + 3 + 3);
    expect(await read("s3://lake/t/k=[23]/*.csv")).toEqual(["20|2", "30|3"]);
  });

  it("needs the right to list only for a folder, and no right to the folder's own key", async () => {
    store.put("t/a.csv", "n\n1\n");
    store.intercept = ({ url }) => (url.includes("list-type") ? replyOf(403) : undefined);
    expect(await read("s3://lake/t/a.csv")).toEqual(["1"]);
    store.intercept = ({ method }) => (method === "HEAD" ? replyOf(403) : undefined);
    expect(await read("s3://lake/t")).toEqual(["1"]);
    await expect(read("s3://lake/t/a.csv")).rejects.toMatchObject({ code: "42501" });
  });

  it.each([
    ["t//b.csv", "22023"],
    ["t/a.csv/b.csv", "42809"],
  ])("does not pass over %s in silence", async (key, code) => {
    for (const each of ["t/a.csv", key]) store.put(each, "n\n1\n");
    await expect(read("s3://lake/t/")).rejects.toMatchObject({ code });
  });

  it("has workers ask for ranges, of the version that was listed", async () => {
    await sql("COPY (SELECT * FROM range(5)) TO 's3://lake/a.arrow'");
    const sum = "SELECT sum(id) FROM read_arrow('s3://lake/a.arrow')";
    expect(await sql(sum)).toEqual(["10"]);
    store.intercept = ({ method }) => void (method === "GET" && store.put("a.arrow", "other"));
    await expect(sql(sum)).rejects.toThrow("changed while it was being read");
  });

  it("drops a worker's request when the statement is cancelled", async () => {
    store.put("a.arrow", "never read".repeat(10));
    const stop = new AbortController();
    let waited: AbortSignal | undefined;
    store.intercept = ({ method }, signal) => {
      if (method !== "GET") return undefined;
      waited = signal;
      stop.abort();
      return new Promise(() => {});
    };
    await expect(sql("SELECT * FROM read_arrow('s3://lake/a.arrow')", stop.signal)).rejects.toThrow("canceling");
    await expect.poll(() => waited?.aborted, { timeout: 30_000 }).toBe(true);
  });

  it.each([
    [403, "<Error><Code>InvalidAccessKeyId</Code><Message>idOfKey</Message></Error>", "42501"],
    [404, "<Error><Code>NoSuchBucket</Code><Message>idOfKey</Message></Error>", "58P01"],
    [200, "<html>idOfKey <", "58030"],
  ])("passes on no sentence of a reply %i", async (status, body, code) => {
    store.intercept = () => replyOf(status, body);
    const error = await read("s3://lake/t/").catch((thrown) => thrown);
    expect(error.code).toBe(code);
    expect(JSON.stringify([error, error.stack])).not.toContain("idOfKey");
  });
});

describe("writing", () => {
  it("joins parts, and discards them if the name has been taken meanwhile", async () => {
    await sql(`COPY (${LARGE}) TO 's3://lake/a.arrow'`);
    expect(store.requests.filter(({ url }) => url.includes("partNumber"))).toHaveLength(2);
    expect(await sql("SELECT count(DISTINCT t) FROM read_arrow('s3://lake/a.arrow')")).toEqual(["10000"]);
    store.intercept = ({ method }) => void (method === "PUT" && store.put("b.arrow", "theirs"));
    await expect(sql(`COPY (${LARGE}) TO 's3://lake/b.arrow'`)).rejects.toMatchObject({ code: "58P02" });
    expect([String(store.objects.get("b.arrow")), store.uploads.size]).toEqual(["theirs", 0]);
  });

  it("discards an upload that starts only after the statement was cancelled", async () => {
    const stop = new AbortController();
    let proceed = (_: undefined): void => {};
    store.intercept = ({ method }) => {
      if (method !== "POST") return undefined;
      stop.abort();
      return new Promise<undefined>((resolve) => {
        proceed = resolve;
      });
    };
    await expect(sql(`COPY (${LARGE}) TO 's3://lake/a.arrow'`, stop.signal)).rejects.toThrow("canceling");
    proceed(undefined);
    await expect.poll(() => store.requests.at(-1)?.method, { timeout: 30_000 }).toBe("DELETE");
    expect([store.objects.size, store.uploads.size]).toEqual([0, 0]);
  });

  const REPLACE =
    "INSERT OVERWRITE DIRECTORY 's3://lake/t' USING arrow PARTITIONED BY (k) SELECT id, id AS k FROM range(2)";
  const ADDED = ["t/k=0/part-00000-*.arrow", "t/k=1/part-00000-*.arrow"];

  it("replaces a folder's files, and takes its own away if it fails", async () => {
    const old = ["t-2/a", "t/_SUCCESS", "t/k=0", "t/k=0/a", "t/k=7", "t/k=7/a"];
    for (const key of old) store.put(key, key.endsWith("a") ? "old" : "");
    store.intercept = ({ method, url }) => (method === "PUT" && url.includes("k%3D1") ? replyOf(403) : undefined);
    await expect(sql(REPLACE)).rejects.toMatchObject({ code: "42501" });
    expect(keys()).toEqual(old);
    store.intercept = undefined;
    await sql(REPLACE);
    expect(keys()).toEqual(["t-2/a", "t/_SUCCESS", "t/k=0", ...ADDED]);
  });

  it("leaves no _SUCCESS beside old files that it could not delete", async () => {
    for (const key of ["t/_SUCCESS", "t/stuck"]) store.put(key, "old");
    store.intercept = ({ url }) => (url.includes("stuck") ? replyOf(403) : undefined);
    await expect(sql(REPLACE)).rejects.toThrow("not all the old could be deleted");
    expect(keys()).toEqual([...ADDED, "t/stuck"]);
  });
});
