import { STRING } from "../../columns/types.ts";
import { type FunctionFamily, type ScalarOverload, scalar } from "../declaration.ts";
import { overloads } from "../overloads.ts";
import { orNull } from "../try.ts";
import { textToText } from "./characters.ts";
import { notValid } from "./codecs.ts";

// The URL class is of no use here: it normalises, and these functions give each part as it was written.
const URL_PARTS = /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#([^#]*))?$/i;
const AUTHORITY_PARTS = /^(?:([^@]*)@)?(\[[\da-f:.]+\]|[a-z\d.-]+)(?::\d*)?$/i;
const FORBIDDEN = /[\s\p{Cc}"<>\\^`{|}]|%(?![\da-f]{2})/iu;

function urlPart(url: string, part: string): string | undefined {
  const [, scheme, authority, path, query, fragment] =
    (FORBIDDEN.test(url) ? null : URL_PARTS.exec(url)) ?? notValid("as a URL", url);
  if (part === "PROTOCOL") return scheme;
  if (part === "REF") return fragment;
  // An address such as mailto:x has no further parts.
  if (scheme && authority === undefined && path[0] !== "/") return undefined;
  switch (part) {
    case "AUTHORITY":
      return authority || undefined;
    case "USERINFO":
      return AUTHORITY_PARTS.exec(authority ?? "")?.[1];
    case "HOST":
      return AUTHORITY_PARTS.exec(authority ?? "")?.[2];
    case "PATH":
      return path;
    case "QUERY":
      return query;
    case "FILE":
      return query === undefined ? path : `${path}?${query}`;
    default:
      return undefined;
  }
}

function parseUrl(url: string, part: string, key?: string): string | null {
  if (key === undefined) return urlPart(url, part) ?? null;
  const pairs = part === "QUERY" ? urlPart(url, part)?.split("&") : undefined;
  return pairs?.find((pair) => pair.startsWith(`${key}=`))?.slice(key.length + 1) ?? null;
}

function decodeForm(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text)) notValid("URL encoding", text);
  return text
    .replaceAll("+", " ")
    .replace(/(?:%..)+/g, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

const resolveParseUrl = overloads<ScalarOverload>({
  parameters: [STRING, STRING, STRING],
  optional: 1,
  result: STRING,
  apply: parseUrl,
});

export const urls: FunctionFamily = {
  title: "URLs",
  functions: [
    scalar({
      name: "parse_url",
      syntax: "parse_url(url, part [, key])",
      description:
        "One part of a URL: `PROTOCOL`, `AUTHORITY`, `USERINFO`, `HOST`, `PATH`, `QUERY`, `FILE` (path and query) or " +
        "`REF`. With `QUERY` and a key, that parameter's value.",
      example: ["parse_url('https://example.com/find?q=tea&page=2', 'QUERY', 'page')", "2"],
      resolve: resolveParseUrl,
    }),
    scalar({
      name: "try_parse_url",
      syntax: "try_parse_url(url, part [, key])",
      description: "Like `parse_url`, but gives NULL for an invalid URL.",
      example: ["try_parse_url('not a url', 'HOST')", "NULL"],
      resolve: (call) => orNull(resolveParseUrl(call)),
    }),
    scalar({
      name: "url_encode",
      syntax: "url_encode(text)",
      description: "Encodes text as a web form does.",
      example: ["url_encode('fish & chips')", "fish+%26+chips"],
      resolve: textToText((text) => new URLSearchParams({ "": text }).toString().slice(1)),
    }),
    scalar({
      name: "url_decode",
      syntax: "url_decode(text)",
      description: "Undoes `url_encode`.",
      example: ["url_decode('caf%C3%A9+noir')", "café noir"],
      resolve: textToText(decodeForm),
    }),
    scalar({
      name: "try_url_decode",
      syntax: "try_url_decode(text)",
      description: "Like `url_decode`, but gives NULL for a broken escape.",
      example: ["try_url_decode('100%')", "NULL"],
      resolve: (call) => orNull(textToText(decodeForm)(call)),
    }),
  ],
};
