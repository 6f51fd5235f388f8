// Checks object storage against moto and Azurite, on loopback. It needs Python 3.
// Usage: node conformance/storage/run.js [s3] [azure]
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openEngine, run } from "../session.js";
import { EMULATORS } from "./emulators.js";
import { readingChecks } from "./reading.js";
import { startRelay } from "./relay.js";
import { signatureChecks } from "./signatures.js";
import { writingChecks } from "./writing.js";

const CHECKS = Object.entries({ ...readingChecks, ...writingChecks, ...signatureChecks });
const folder = mkdtempSync(join(tmpdir(), "hunch-storage-"));

// The emulators are stopped on exit, which a signal would skip.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(1));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

/** Gives the number of failures. */
async function check(kind, store) {
  const relay = await startRelay(store);
  const engine = openEngine("default", { files: [folder] });
  const session = engine.openSession();
  const sql = async (text, options) => (await run(session, text, options)).rows;
  const connect = (login, { origin }, more = "") =>
    sql(`CREATE OR REPLACE CONNECTION lake USING ${kind}
      OPTIONS (${login}, endpoint '${origin}${store.endpointPath}'${more})`);
  let failures = 0;
  for (const [name, action] of CHECKS) {
    Object.assign(relay, { requests: [], intercept: undefined });
    await connect(store.logins.relayed, relay);
    try {
      await action({ store, root: store.roots[0], relay, engine, sql, connect });
      console.log(`ok    ${kind}: ${name}`);
    } catch (error) {
      failures++;
      console.log(`FAIL  ${kind}: ${name}\n${error.stack}`);
    }
  }
  await engine.close();
  return failures;
}

const kinds = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(EMULATORS);
const starting = kinds.map((kind) => EMULATORS[kind](folder));
// An install may have needed a proxy. The SDKs that look into the emulators must not go through one.
for (const name of Object.keys(process.env)) if (/^(https?|all)_proxy$/i.test(name)) delete process.env[name];
const stores = await Promise.all(starting);
const failures = await Promise.all(kinds.map((kind, i) => check(kind, stores[i])));
process.exit(failures.some((count) => count > 0) ? 1 : 0);
