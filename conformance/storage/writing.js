import assert from "node:assert/strict";

const FORMATS = ["csv", "tsv", "csv.gz", "json", "parquet", "orc", "arrow"];
const COLUMNAR = ["parquet", "orc", "arrow"];
const SMALL = "SELECT id, id % 3 AS k, 'row ' || id AS t FROM range(300)";
const ROWS = 20_000;
const HASH = "sha2(CAST(id AS STRING), 256)";
/** About 1 MB that hardly compress. */
const HASHES = `SELECT id, ${HASH} AS t FROM range(${ROWS})`;
/** About 20 MB, which take three parts. */
const LARGE = `SELECT id, repeat(${HASH}, 16) AS t FROM range(${ROWS})`;
const from = (format, path) => `FROM read_${format.replace(".gz", "")}('${path}')`;
const all = (format, path) => `SELECT * ${from(format, path)}`;
const deny = (response) => response.writeHead(403).end();

async function eventually(get, expected) {
  for (let tries = 0; tries < 100 && JSON.stringify(await get()) !== JSON.stringify(expected); tries++)
    await new Promise((resolve) => setTimeout(resolve, 100));
  assert.deepEqual(await get(), expected);
}

function roundTrip(format) {
  return async ({ store, root, sql, connect }) => {
    await connect(store.logins.signed, store);
    const expected = await sql(SMALL);
    const [file, folder] = [`${root}/trip.${format}`, `${root}/trip-${format.replace(".", "-")}`];
    await sql(`COPY (${SMALL}) TO '${file}'`);
    assert.deepEqual(await sql(all(format, file)), expected);
    if (format.endsWith(".gz")) return;
    await sql(`INSERT OVERWRITE DIRECTORY '${folder}' USING ${format} PARTITIONED BY (k) ${SMALL}`);
    assert.deepEqual(await sql(`SELECT id, k, t ${from(format, folder)} ORDER BY id`), expected);
  };
}

function rangedRead(format) {
  return async ({ store, root, relay, sql }) => {
    const path = `${root}/hashes.${format}`;
    await sql(`COPY (${HASHES}) TO '${path}'`);
    const { length } = await store.get(`hashes.${format}`);
    relay.requests = [];
    const total = `SELECT sum(id) ${from(format, path)}`;
    assert.deepEqual(await sql(total), [String((ROWS * (ROWS - 1)) / 2)]);
    const fetched = relay.requests.filter(({ method }) => method === "GET").reduce((sum, { bytes }) => sum + bytes, 0);
    assert.ok(fetched < length / 2, `${fetched} of ${length} bytes`);
    assert.ok(relay.requests.length < 30, `${relay.requests.length} requests`);

    const stop = new AbortController();
    relay.intercept = ({ method }) => method === "GET" && !stop.abort();
    await assert.rejects(sql(total, { signal: stop.signal }), { code: "57014" });
    relay.intercept = async ({ method }) => void (method === "GET" && (await store.put(`hashes.${format}`, "new")));
    await assert.rejects(sql(total), { code: "58030", message: /changed while/ });
  };
}

export const writingChecks = {
  ...Object.fromEntries(FORMATS.map((format) => [`writes ${format}, and reads it back`, roundTrip(format)])),
  ...Object.fromEntries(COLUMNAR.map((format) => [`reads only the ranges of ${format} it needs`, rangedRead(format)])),

  async "exports and imports a model"({ root, sql }) {
    await sql(`CREATE MODEL line USING linear_regression OPTIONS (label 'y') AS SELECT id, 2.0D * id AS y FROM range(9);
      EXPORT MODEL line TO '${root}/models/line.hunch'; IMPORT MODEL again FROM '${root}/models/line.hunch'`);
    const scores = (model) => sql(`SELECT * FROM PREDICT(MODEL ${model}, (SELECT id FROM range(3)))`);
    assert.deepEqual(await scores("again"), await scores("line"));
    await assert.rejects(sql(`EXPORT MODEL line TO '${root}/models/line.hunch'`), { code: "58P02" });
    await sql(`EXPORT MODEL line TO '${root}/models/line.hunch' OVERWRITE`);
  },

  async "uploads a large object in parts"({ root, relay, sql }) {
    await sql(`COPY (${LARGE}) TO '${root}/parts.arrow'`);
    assert.equal(relay.requests.filter(({ isPart }) => isPart).length, 3);
    const query = `SELECT count_if(t = repeat(${HASH}, 16)) ${from("arrow", `${root}/parts.arrow`)}`;
    assert.deepEqual(await sql(query), [String(ROWS)]);
  },

  async "replaces no object unasked, even one that comes midway"({ store, root, relay, sql }) {
    for (const [key, query] of Object.entries({ "race-small.arrow": SMALL, "race-large.arrow": LARGE })) {
      let rival;
      relay.intercept = async ({ method }) => {
        if (method === "PUT") rival ??= store.put(key, "theirs");
        await rival;
      };
      await assert.rejects(sql(`COPY (${query}) TO '${root}/${key}'`), { code: "58P02" });
      assert.equal(String(await store.get(key)), "theirs");
    }
    await sql(`COPY (SELECT 1 AS n) TO '${root}/race-small.arrow' (OVERWRITE)`);
    assert.deepEqual(await sql(all("arrow", `${root}/race-small.arrow`)), ["1"]);
    assert.deepEqual(await store.unfinished(), []);
  },

  async "leaves the old object, and no upload, after a failure"({ store, root, relay, sql }) {
    await store.put("kept.arrow", "old");
    for (const key of ["kept.arrow", "never.arrow"]) {
      const copy = `COPY (${LARGE}) TO '${root}/${key}' (OVERWRITE)`;
      let parts = 0;
      relay.intercept = ({ isPart }, response) => isPart && ++parts === 2 && deny(response);
      await assert.rejects(sql(copy), { code: "42501" });
      const stop = new AbortController();
      parts = 0;
      relay.intercept = ({ isPart }) => isPart && ++parts === 2 && !stop.abort();
      await assert.rejects(sql(copy, { signal: stop.signal }), { code: "57014" });
    }
    assert.equal(String(await store.get("kept.arrow")), "old");
    assert.deepEqual(await store.keys("never"), []);
    await eventually(store.unfinished, []);
  },

  async "replaces a folder, even by its own rows, or else leaves it"({ store, root, relay, sql }) {
    const path = `${root}/out`;
    const replace = (query) => sql(`INSERT OVERWRITE DIRECTORY '${path}' USING arrow PARTITIONED BY (k) ${query}`);
    await store.put("outside.arrow", "n\n1\n");
    await replace("SELECT id, id AS k FROM range(12)");
    await replace(`SELECT id + 100 AS id, k ${from("arrow", path)} WHERE k < 3`);
    assert.deepEqual(await sql(all("arrow", path)), ["100|0", "101|1", "102|2"]);
    const keys = await store.keys("out");
    const shapes = ["out/_SUCCESS", ...[0, 1, 2].map((k) => `out/k=${k}/part-00000-*.arrow`), "outside.arrow"];
    assert.deepEqual(
      keys.map((key) => key.replace(/[\da-f-]{36}\./, "*.")),
      shapes,
    );
    await assert.rejects(sql(`COPY (${SMALL}) TO '${path}' (FORMAT arrow, PARTITION_BY k)`), { code: "58P02" });
    await assert.rejects(sql(`COPY (${SMALL}) TO '${path}' (FORMAT arrow, OVERWRITE)`), { code: "42809" });
    await assert.rejects(sql(`INSERT OVERWRITE DIRECTORY '${root}' USING arrow ${SMALL}`), { code: "42501" });
    relay.intercept = ({ method, path: key }, response) => method === "PUT" && /k(=|%3D)2/.test(key) && deny(response);
    await assert.rejects(replace(SMALL), { code: "42501" });
    assert.deepEqual(await store.keys("out"), keys);
  },
};
