import { BlockList, isIP } from "node:net";
import { CommandError } from "./command-error.ts";

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8, "ipv4");
LOOPBACK.addAddress("::1", "ipv6");

/** Names are never looked up: what one resolves to is not ours to vouch for. */
export function loopbackAddress(host: string): string {
  if (host.toLowerCase() === "localhost") return "127.0.0.1";
  if (isIP(host) !== 0 && LOOPBACK.check(host, isIP(host) === 6 ? "ipv6" : "ipv4")) return host;
  throw new CommandError(
    `refusing to listen on "${host}": with no users or passwords yet, anyone there could read your files`,
    "Use 127.0.0.1, ::1 or localhost. From another machine, connect through an SSH tunnel.",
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
