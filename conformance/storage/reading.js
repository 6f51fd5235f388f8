import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { run } from "../session.js";
import { PAGE_SIZE } from "./relay.js";

const ODD_NAMES = ["a b", "a+b", "100%", "a%20b", "é☃", "a&b=c", "a#b", "a?b", "x [1]", " lead", "007", "(it)!"];
const isFetch = ({ method, isListing }) => method === "GET" && !isListing;
const refuse = (response, status, headers) => response.writeHead(status, headers).end();

export const readingChecks = {
  async "reads an object under every scheme, and gzip"({ store, root, sql, connect }) {
    await connect(store.logins.signed, store);
    await store.put("one.csv", "a,b\n1,x\n2,y\n");
    await store.put("one.csv.gz", gzipSync("a,b\n3,z\n"));
    for (const each of store.roots)
      assert.deepEqual(await sql(`SELECT * FROM read_csv('${each}/one.csv')`), ["1|x", "2|y"]);
    assert.deepEqual(await sql(`SELECT * FROM read_csv('${root}/one.csv.gz')`), ["3|z"]);
    await sql(
      `CREATE TABLE one USING csv OPTIONS (path '${root}/one.csv'); COPY one FROM '${root}/one.csv.gz' (HEADER)`,
    );
    assert.deepEqual(await sql("SELECT sum(a) FROM one"), ["6"]);
  },

  async "takes keys as they are written"({ store, root, sql, connect }) {
    await connect(store.logins.signed, store);
    for (const [i, name] of ODD_NAMES.entries()) {
      await store.put(`odd/${name}/${name}.csv`, `n\n${i}\n`);
      assert.deepEqual(await sql(`SELECT * FROM read_csv('${root}/odd/${name}/${name}.csv')`), [String(i)], name);
      assert.deepEqual(await sql(`SELECT * FROM read_csv('${root}/odd/${name}')`), [String(i)], name);
    }
    assert.deepEqual(await sql(`SELECT count(DISTINCT n) FROM read_csv('${root}/odd')`), [String(ODD_NAMES.length)]);
  },

  async "lists partitions by pages, and asks for each object once"({ store, root, relay, sql }) {
    const count = 3 * PAGE_SIZE + 5;
    for (let day = 0; day < count; day++) await store.put(`days/day=${day}/part.csv`, `n\n${2 * day}\n`);
    for (const other of ["days/_SUCCESS", "days/", "days-old/day=1/part.csv"]) await store.put(other, Buffer.alloc(0));
    const sums = (path) => sql(`SELECT count(*), sum(n - 2 * day) FROM read_csv('${root}/${path}')`);
    assert.deepEqual(await sums("days"), [`${count}|0`]);
    assert.equal(relay.requests.filter(({ isListing }) => isListing).length, 4);
    assert.equal(relay.requests.length, 1 + 4 + count);
    assert.deepEqual(await sums("days/"), [`${count}|0`]);
    assert.deepEqual(await sums("days/day=1*/*.csv"), ["11|0"]);
    assert.deepEqual(await sums("days/day={3,4}"), ["2|0"]);
    assert.deepEqual(await sums("days/**/p?rt.csv"), [`${count}|0`]);
  },

  async "matches a glob in one folder, by pages"({ store, root, sql }) {
    for (let n = 0; n <= PAGE_SIZE; n++) await store.put(`flat/${n}.csv`, "n\n1\n");
    await store.put("flat/below/other.csv", "n\n100\n");
    await store.put("flat/spark.csv/part-0.csv", "n\n1000\n");
    assert.deepEqual(await sql(`SELECT sum(n) FROM read_csv('${root}/flat/*.csv')`), [String(1000 + PAGE_SIZE + 1)]);
  },

  async "sees a new version, and refuses one that comes midway"({ store, root, relay, sql }) {
    await store.put("moving.csv", "n\n1\n");
    await sql(`CREATE VIEW moving AS SELECT * FROM read_csv('${root}/moving.csv')`);
    await store.put("moving.csv", "n\n2\n");
    assert.deepEqual(await sql("SELECT * FROM moving"), ["2"]);
    await store.put("moving.csv", "n\n3\n");
    relay.intercept = async (request) => void (isFetch(request) && (await store.put("moving.csv", "n\n4\n")));
    await assert.rejects(sql("SELECT * FROM moving"), { code: "58030", message: /changed while/ });
  },

  async "says what is missing"({ root, sql }) {
    for (const path of [`${root}/none.csv`, `${root}/none/`, `${root}/none*.csv`])
      await assert.rejects(sql(`SELECT * FROM read_csv('${path}')`), { code: "58P01" });
    const elsewhere = `${root.replace("lake", "pond")}/one.csv`;
    await assert.rejects(sql(`SELECT * FROM read_csv('${elsewhere}')`), { code: /58P01|42501/ });
    await assert.rejects(sql(`IMPORT MODEL m FROM '${root}/none.hunch'`), { code: "58P01" });
  },

  async "tries again, but not for ever"({ store, root, relay, sql, connect }) {
    const faults = [
      (response) => refuse(response, 503),
      (response) => response.writeHead(206, { "content-length": 99 }).write("a,", () => response.destroy()) || true,
    ];
    relay.intercept = (request, response) => isFetch(request) && faults.shift()?.(response);
    assert.deepEqual(await sql(`SELECT count(*) FROM read_csv('${root}/one.csv')`), ["2"]);
    assert.equal(faults.length, 0);
    await connect(store.logins.relayed, relay, ", timeout 0.2");
    Object.assign(relay, { requests: [], intercept: () => true });
    await assert.rejects(sql(`SELECT * FROM read_csv('${root}/one.csv')`), { code: "08006", message: /no answer/ });
    assert.ok(relay.requests.length <= 4);
  },

  async "follows no redirect"({ root, relay, sql }) {
    relay.intercept = (_, response) => refuse(response, 307, { location: `${relay.origin}/elsewhere` });
    await assert.rejects(sql(`SELECT * FROM read_csv('${root}/one.csv')`), { code: "58030", message: /redirect/ });
    assert.equal(relay.requests.length, 1);
  },

  async "drops a download when it is cancelled"({ root, relay, sql }) {
    const stop = new AbortController();
    const dropped = new Promise((resolve) => {
      relay.intercept = (request, response) => isFetch(request) && response.on("close", resolve) && !stop.abort();
    });
    await assert.rejects(sql(`SELECT * FROM read_csv('${root}/odd')`, { signal: stop.signal }), { code: "57014" });
    await dropped;
  },

  async "lets a read-only user query a view, and name no path"({ root, engine, sql }) {
    await sql(`CREATE USER ada PASSWORD 'synthetic' ADMIN; CREATE USER reader PASSWORD 'synthetic';
      CREATE VIEW shown USING csv OPTIONS (path '${root}/one.csv')`);
    const reader = engine.openSession({ user: "reader", isAuthenticated: true });
    assert.deepEqual((await run(reader, "SELECT sum(a) FROM shown")).rows, ["3"]);
    for (const text of [
      `SELECT * FROM read_csv('${root}/one.csv')`,
      `COPY shown TO '${root}/out.csv'`,
      "SHOW CONNECTIONS",
    ])
      await assert.rejects(run(reader, text), { code: "42501" });
  },
};
