import { isLoopback } from "../loopback.ts";
import { CommandError } from "./command-error.ts";

/** The address to listen on, if it is safe to. */
export function addressFor(host: string, hasUsers: boolean): string {
  if (host.toLowerCase() === "localhost") return "127.0.0.1";
  if (isLoopback(host) || (hasUsers && host !== "")) return host;
  throw new CommandError(
    `refusing to listen on "${host}": with no user defined, anyone there could read your files`,
    "Set HUNCH_PASSWORD to make the admin hunch, or use 127.0.0.1, ::1 or localhost.",
  );
}

interface Listener {
  listen(host: string, port: number): Promise<number>;
}

/** Starts `server`, and explains a failure in terms of the `flag` that chose its port. */
export async function listen(server: Listener, host: string, port: number, flag: string): Promise<number> {
  try {
    return await server.listen(host, port);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const advice = `choose another port with ${flag} (0 picks a free one).`;
    if (code === "EADDRINUSE") {
      throw new CommandError(`port ${port} on ${host} is already in use`, `Stop what is using it, or ${advice}`);
    }
    if (code === "EACCES") throw new CommandError(`port ${port} needs privileges`, `Please ${advice}`);
    throw new CommandError(`cannot listen on ${host}, port ${port}: ${message}`);
  }
}
