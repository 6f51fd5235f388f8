import { quoteForMessage, SqlError, SqlState, unsupported } from "../../src/columns/errors.ts";
import type { Startup } from "./frontend.ts";

const PROTOCOL_OPTION_PREFIX = "_pq_.";
const NOT_SETTINGS = new Set(["user", "database", "options", "replication"]);

export interface Login {
  user: string;
  database: string;
  settings: Record<string, string>;
}

/** Reads `-c a=1 -cb=2 --c=3`, in which a backslash keeps the next character, such as a space, in its word. */
function settingsInOptions(options: string): [name: string, value: string][] {
  const words = (options.match(/(?:\\.?|[^\s\\])+/gs) ?? []).map((word) => word.replace(/\\(.)/gs, "$1"));
  const settings: [string, string][] = [];
  for (let i = 0; i < words.length; i++) {
    const word = words[i] === "-c" ? `-c${words[++i] ?? ""}` : words[i];
    const [, name, value] = /^-[c-]([^=]+)=(.*)$/s.exec(word) ?? [];
    if (name === undefined) {
      throw new SqlError(SqlState.syntaxError, `invalid connection option ${quoteForMessage(word)}`, {
        hint: "Write each option as -c name=value.",
      });
    }
    settings.push([name.replaceAll("-", "_"), value]);
  }
  return settings;
}

/** Extensions of the protocol that the client asks for. The server knows none. */
export function protocolOptionsOf({ parameters }: Startup): string[] {
  return [...parameters.keys()].filter((name) => name.startsWith(PROTOCOL_OPTION_PREFIX));
}

export function loginOf({ parameters }: Startup): Login {
  const user = parameters.get("user");
  if (!user) throw new SqlError(SqlState.invalidAuthorization, "no user name in the startup packet");
  if (!/^(false|off|no|0)$/i.test(parameters.get("replication") ?? "off")) throw unsupported("replication");
  const named = [...parameters].filter(([name]) => !NOT_SETTINGS.has(name) && !name.startsWith(PROTOCOL_OPTION_PREFIX));
  const settings = Object.fromEntries([...settingsInOptions(parameters.get("options") ?? ""), ...named]);
  return { user, database: parameters.get("database") || user, settings };
}
