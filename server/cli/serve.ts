import { isIPv6 } from "node:net";
import { Engine } from "../../src/engine/engine.ts";
import { HttpServer } from "../http/server.ts";
import { PostgresServer } from "../pg/server.ts";
import { describeDemo, loadDemo } from "./demo.ts";
import { memoryOnlyNote } from "./diagnostics.ts";
import type { ServeOptions } from "./flags.ts";
import { listen, loopbackAddress } from "./listen.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** The handlers stay, because `npm start` passes on a Ctrl-C that the terminal has already delivered. */
function stopRequested(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, resolve);
  });
}

/** Serves until the process is asked to stop. */
export async function serve(options: ServeOptions): Promise<void> {
  const { files, dataDir, threads, dialect, demo } = options;
  const host = loopbackAddress(options.host);
  const stop = stopRequested();
  const engine = new Engine({ files, dataDir, threads, dialect });
  const http = new HttpServer();
  const postgres = new PostgresServer(engine);
  try {
    if (demo) await loadDemo(engine);
    // The Postgres port opens last, so that whoever waits for it finds everything ready.
    const httpPort = await listen(http, host, options.httpPort, "--http-port");
    const port = await listen(postgres, host, options.port, "--port");
    const lines = [
      "Hunch is ready. Connect with:",
      "",
      `  psql -h ${host} -p ${port} -U hunch`,
      "",
      ...(demo ? [describeDemo(), ""] : []),
      `Health check: http://${isIPv6(host) ? `[${host}]` : host}:${httpPort}/health`,
      memoryOnlyNote(dataDir),
      "Press Ctrl-C to stop.",
    ];
    process.stdout.write(`${lines.join("\n")}\n`);
    engine.warmUp();
    await stop;
  } finally {
    await Promise.all([postgres.close(), http.close()]);
    await engine.close();
  }
}
