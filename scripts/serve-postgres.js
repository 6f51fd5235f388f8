import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";

export const POSTGRES_PROGRAMS = process.env.HUNCH_POSTGRES_BIN ?? "/usr/lib/postgresql/15/bin";

const HOST = "127.0.0.1";

async function freePort() {
  const listener = createServer().listen(0, HOST);
  await once(listener, "listening");
  const { port } = listener.address();
  await once(listener.close(), "close");
  return port;
}

/** PostgreSQL refuses to run as root. */
function postgresOwner() {
  if (process.getuid() !== 0) return { uid: process.getuid(), gid: process.getgid() };
  const id = (flag) => Number(execFileSync("id", [flag, "postgres"]));
  return { uid: id("-u"), gid: id("-g") };
}

function untilReady(postgres) {
  return new Promise((resolve, reject) => {
    let log = "";
    const read = (text) => {
      log += text;
      if (!log.includes("ready to accept connections")) return;
      postgres.stderr.off("data", read);
      resolve();
    };
    postgres.stderr.on("data", read);
    postgres.once("exit", () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
  });
}

/**
 * Runs a new PostgreSQL with the user `hunch` on a free port of loopback, in the new folder `home`, whose parent all may
 * read. `files` are put there first, by name. The caller stops the child.
 */
export async function servePostgres(home, password, { files = {}, settings = [] } = {}) {
  const owner = postgresOwner();
  mkdirSync(home);
  chownSync(home, owner.uid, owner.gid);
  for (const [name, contents] of Object.entries({ ...files, password })) {
    writeFileSync(join(home, name), contents, { mode: 0o600 });
    chownSync(join(home, name), owner.uid, owner.gid);
  }
  const options = { ...owner, cwd: home, env: { TZ: "UTC" } };
  const cluster = ["-D", "data", "-U", "hunch", "--pwfile", "password", "-A", "scram-sha-256", "-E", "UTF8"];
  execFileSync(join(POSTGRES_PROGRAMS, "initdb"), [...cluster, "--no-locale", "--no-sync"], options);
  const port = await freePort();
  const all = [`listen_addresses=${HOST}`, `port=${port}`, "unix_socket_directories=", "fsync=off", ...settings];
  const child = spawn(join(POSTGRES_PROGRAMS, "postgres"), ["-D", "data", ...all.map((each) => `--${each}`)], options);
  await untilReady(child);
  return { child, port };
}
