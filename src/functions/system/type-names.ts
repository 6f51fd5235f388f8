import { POSTGRES_TYPES } from "../../columns/postgres-types.ts";

/** Types that functions are said to take and give, and that no value has. */
export const PSEUDO_TYPES = {
  unknown: 705,
  record: 2249,
  cstring: 2275,
  any: 2276,
  anyarray: 2277,
  void: 2278,
  trigger: 2279,
  internal: 2281,
  anyelement: 2283,
  event_trigger: 3838,
} as const;

/** SQL's names for types, where PostgreSQL has another of its own. The first is the one that is shown. */
const SPELLINGS: Record<string, readonly string[]> = {
  any: ['"any"'],
  bool: ["boolean"],
  bpchar: ["character", "char"],
  char: ['"char"'],
  float4: ["real"],
  float8: ["double precision", "float", "double"],
  int2: ["smallint"],
  int4: ["integer", "int"],
  int8: ["bigint"],
  numeric: ["numeric", "decimal", "dec"],
  text: ["text", "string"],
  time: ["time without time zone"],
  timestamp: ["timestamp without time zone"],
  timestamptz: ["timestamp with time zone"],
  varchar: ["character varying"],
};

const NAMED = [...POSTGRES_TYPES, ...Object.entries(PSEUDO_TYPES).map(([name, oid]) => ({ name, oid, arrayOid: 0 }))];

/** A modifier counts the four bytes of a value's header too. */
export const MODIFIER_OFFSET = 4;

const BINARY_DIGITS: Record<string, number> = { int2: 16, int4: 32, int8: 64, float4: 24, float8: 53 };
const SECOND_PLACES: Record<string, number> = { date: 0, time: 6, timestamp: 6, timestamptz: 6, interval: 6 };
const LONGEST_TEXT = 2 ** 30;
const LONGEST_CHARACTER = 4;

/** The sizes that information_schema tells of a type. Each is absent where it has no meaning. */
export function measuresOf(oid: number, modifier: number) {
  const name = NAMED.find((type) => type.oid === oid)?.name ?? "";
  const size = modifier >= MODIFIER_OFFSET ? modifier - MODIFIER_OFFSET : undefined;
  const isText = name === "text" || name === "varchar" || name === "bpchar";
  const digits = name === "numeric" && size !== undefined ? [size >> 16, size & 0xffff] : undefined;
  return {
    char_max_length: isText ? size : undefined,
    char_octet_length: isText ? Math.min((size ?? Infinity) * LONGEST_CHARACTER, LONGEST_TEXT) : undefined,
    numeric_precision: digits?.[0] ?? (BINARY_DIGITS[name] as number | undefined),
    numeric_precision_radix: name === "numeric" ? 10 : name in BINARY_DIGITS ? 2 : undefined,
    numeric_scale: digits?.[1] ?? (/^int\d$/.test(name) ? 0 : undefined),
    datetime_precision: SECOND_PLACES[name] as number | undefined,
  };
}

function withModifier(name: string, modifier: number): string {
  const spelled = SPELLINGS[name]?.[0] ?? name;
  const size = modifier - MODIFIER_OFFSET;
  if (name === "numeric" && size >= 0) return `${spelled}(${size >> 16},${size & 0xffff})`;
  if ((name === "varchar" || name === "bpchar") && size >= 0) return `${spelled}(${size})`;
  return name.startsWith("time") && modifier >= 0 ? spelled.replace(" ", `(${modifier}) `) : spelled;
}

/** Such as `character varying(10)[]`. Undefined if no type has the number. */
export function formatType(oid: number, modifier = -1): string | undefined {
  const type = oid === 0 ? undefined : NAMED.find((each) => each.oid === oid || each.arrayOid === oid);
  return type && withModifier(type.name, modifier) + (type.oid === oid ? "" : "[]");
}

/** The number of the type that the text names in any of its spellings. */
export function typeNumberOf(text: string): number | undefined {
  const plain = text
    .toLowerCase()
    .replace(/\([\d\s,]*\)/, " ")
    .replace(/\s+/g, " ")
    .trim()
    .replace(/^"?pg_catalog"?\./, "");
  const element = plain.replace(/^_/, "").replaceAll("[]", "").trim();
  const type =
    NAMED.find(({ name }) => SPELLINGS[name]?.includes(element)) ??
    NAMED.find(({ name }) => name === element || `"${name}"` === element);
  return (element === plain ? type?.oid : type?.arrayOid) || undefined;
}
