import { quoteForMessage, SqlError, SqlState } from "../../../columns/errors.ts";
import {
  arrayOf,
  type DataType,
  decimalOf,
  type Field,
  MAX_DECIMAL_PRECISION,
  mapOf,
  type SimpleKind,
  structOf,
} from "../../../columns/types.ts";

const SIMPLE_TYPES: [RegExp, SimpleKind][] = [
  [/^bool(ean)?$/, "boolean"],
  [/^(tinyint|byte)$/, "tinyint"],
  [/^(smallint|short)$/, "smallint"],
  [/^int(eger)?$/, "int"],
  [/^(bigint|long)$/, "bigint"],
  [/^real$/, "real"],
  [/^(double|float)$/, "double"],
  [/^(string|text)$/, "string"],
  [/^binary$/, "binary"],
  [/^date$/, "date"],
  [/^timestamp(_ntz)?$/, "timestamp"],
  [/^timestamp(tz|_ltz)$/, "timestamptz"],
];

/** Reads a type such as `ARRAY<INT>`, or a list of fields such as `id INT, tags ARRAY<STRING>`. */
export function parseSchema(schema: string): DataType {
  const tokens = schema.match(/`(?:[^`]|``)*`|[\p{L}\p{N}_]+|\S/gu) ?? [];
  let at = 0;
  const fail = (): never => {
    const place = at < tokens.length ? `at ${quoteForMessage(tokens[at])}` : "at its end";
    throw new SqlError(SqlState.syntaxError, `cannot read the schema ${quoteForMessage(schema)} ${place}`, {
      hint: "Write it like 'id INT, tags ARRAY<STRING>'.",
    });
  };
  const accept = (token: string): boolean => tokens[at]?.toLowerCase() === token && ++at > 0;
  const between = <T>(open: string, read: () => T, close: string): T => {
    const result = accept(open) ? read() : fail();
    return accept(close) ? result : fail();
  };
  const integer = (least: number, most: number): number =>
    Number(tokens[at]) >= least && Number(tokens[at]) <= most ? Number(tokens[at++]) : fail();

  function fields(): DataType {
    const list: Field[] = [];
    do {
      const name = /^(`.+`|[\p{L}\p{N}_]+)$/su.test(tokens[at] ?? "") ? tokens[at++] : fail();
      accept(":");
      list.push({ name: name[0] === "`" ? name.slice(1, -1).replaceAll("``", "`") : name, type: type() });
      if (accept("not") && !accept("null")) fail();
    } while (accept(","));
    return structOf(list);
  }

  function decimal(): DataType {
    const precision = integer(1, MAX_DECIMAL_PRECISION);
    return decimalOf(precision, accept(",") ? integer(0, precision) : 0);
  }

  function type(): DataType {
    if (accept("array")) return arrayOf(between("<", type, ">"));
    if (accept("struct")) return between("<", fields, ">");
    if (accept("map"))
      return between("<", () => mapOf(accept("string") && accept(",") ? { kind: "string" } : fail(), type()), ">");
    if (accept("decimal") || accept("numeric"))
      return tokens[at] === "(" ? between("(", decimal, ")") : decimalOf(10, 0);
    const [, kind] = SIMPLE_TYPES.find(([spellings]) => spellings.test(tokens[at]?.toLowerCase() ?? "")) ?? fail();
    at++;
    return { kind };
  }

  const result = tokens.length === 1 || tokens[1] === "<" ? type() : fields();
  return at === tokens.length ? result : fail();
}
