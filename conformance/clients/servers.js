// Starts Hunch and PostgreSQL on loopback, with the same users, certificate and data.
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { serveHunch } from "../../scripts/serve-hunch.js";
import { servePostgres } from "../../scripts/serve-postgres.js";

const HOST = "127.0.0.1";
const FIXTURE = readFileSync(new URL("fixture.sql", import.meta.url), "utf8");
const EMPTY_TABLES = `
  DROP TABLE IF EXISTS copies; DROP TABLE IF EXISTS notes; DROP TABLE IF EXISTS frame;
  CREATE TABLE copies AS SELECT * FROM kinds WHERE false;
  CREATE TABLE notes (id INT PRIMARY KEY, body TEXT)`;

class Server {
  constructor(name, port, { password, certificate }) {
    this.name = name;
    this.login = { host: HOST, port, user: "hunch", password };
    this.certificate = certificate;
  }

  async query(sql, database = "pg") {
    const client = new pg.Client({ ...this.login, database, ssl: false });
    await client.connect();
    return client.query(sql).finally(() => client.end());
  }

  /** Empties the tables that clients write to. */
  reset() {
    return this.query(EMPTY_TABLES);
  }

  /** The variables that tell a client where to connect. Those of the caller's own database must not reach it. */
  environment(database) {
    const { host, port, user, password } = this.login;
    return {
      ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("PG"))),
      ...{ PGHOST: host, PGPORT: String(port), PGUSER: user, PGPASSWORD: password, PGDATABASE: database },
      ...{ SERVER: this.name, CERTIFICATE: this.certificate, TZ: "UTC", LC_ALL: "C.UTF-8" },
    };
  }
}

export class Servers {
  folder = mkdtempSync(join(tmpdir(), "hunch-clients-"));
  password = randomUUID();
  certificate = join(this.folder, "server.crt");
  key = join(this.folder, "server.key");
  processes = [];

  constructor() {
    chmodSync(this.folder, 0o755);
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=localhost";
    const names = ["-addext", `subjectAltName=DNS:localhost,IP:${HOST}`];
    const files = ["-keyout", this.key, "-out", this.certificate];
    execFileSync("openssl", [...request.split(" "), ...names, ...files], { stdio: "pipe" });
  }

  async startHunch() {
    const flags = ["--tls-cert", this.certificate, "--tls-key", this.key];
    const { child, port } = await serveHunch(this.folder, flags, { HUNCH_PASSWORD: this.password });
    this.processes.push(child);
    const server = new Server("hunch", port, this);
    await server.query(`CREATE USER reader PASSWORD '${this.password}'`);
    await server.query(`${FIXTURE}
      CREATE MODEL town_fare USING linear_regression OPTIONS (label = 'fare')
      AS SELECT miles, fare FROM trips WHERE zone <> 'airport';
      CREATE MODEL from_airport USING logistic_regression AS SELECT miles, zone = 'airport' AS label FROM trips;
      CREATE VIEW scored AS SELECT id, zone, started, prediction FROM PREDICT(MODEL town_fare, TABLE trips)`);
    return server;
  }

  async startPostgres() {
    const home = join(this.folder, "postgres");
    const { child, port } = await servePostgres(home, this.password, {
      files: { key: readFileSync(this.key) },
      settings: ["ssl=on", `ssl_cert_file=${this.certificate}`, `ssl_key_file=${join(home, "key")}`],
    });
    this.processes.push(child);
    const server = new Server("postgres", port, this);
    await server.query("CREATE DATABASE pg", "postgres");
    await server.query(`${FIXTURE}
      CREATE USER reader PASSWORD '${this.password}' IN ROLE pg_read_all_data;
      CREATE VIEW scored AS SELECT id, zone, started, 3 + 2 * miles AS prediction FROM trips`);
    return server;
  }

  async stop() {
    const running = this.processes.filter((child) => child.kill("SIGINT"));
    await Promise.all(running.map((child) => once(child, "exit")));
    rmSync(this.folder, { recursive: true, force: true });
  }
}
