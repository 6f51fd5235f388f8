import { literalOf, TYPES } from "./schema.js";

/** Where SQLite lacks a construct, the text carries both spellings, and `spellingFor` keeps one. */
const either = (ours, sqlite) => `«${ours}¦${sqlite}»`;

export function spellingFor(engine, text) {
  const choose = (_, ours, sqlite) => (engine === "sqlite" ? sqlite : ours);
  return text.includes("«") ? spellingFor(engine, text.replace(/«([^«»¦]*)¦([^«»¦]*)»/g, choose)) : text;
}

const COMPARISONS = ["=", "=", "<>", "<", "<=", ">", ">="];
const SQL_TYPES = { int: "BIGINT", double: "DOUBLE PRECISION", text: "TEXT" };

/**
 * Random expressions that mean the same in both engines and cannot fail. A scope is a list of `{ sql, type }`;
 * `subquery(types, scope, shape)` is absent where none may stand.
 */
export class Expressions {
  constructor(random, scope, subquery) {
    this.random = random;
    this.scope = scope;
    this.subquery = subquery;
  }

  leaf(type) {
    const { random } = this;
    const columns = this.scope.filter((column) => column.type === type);
    if (columns.length > 0 && random.chance(80)) return random.pick(columns).sql;
    return random.chance(10) ? `CAST(NULL AS ${SQL_TYPES[type]})` : literalOf(random, type);
  }

  value(type, depth = 2) {
    const { random } = this;
    if (depth === 0 || random.chance(45)) return this.leaf(type);
    const inner = (innerType = type) => this.value(innerType, depth - 1);
    const branch = (test) => `WHEN ${test} THEN ${inner()}`;
    const otherwise = () => (random.chance(70) ? ` ELSE ${inner()}` : "");
    const common = [
      () => `coalesce(${inner()}, ${inner()})`,
      () => `nullif(${inner()}, ${inner()})`,
      () => `CASE ${random.some(1, 3, () => branch(this.condition(depth - 1))).join(" ")}${otherwise()} END`,
      () => `CASE ${inner("int")} ${random.some(1, 2, () => branch(inner("int"))).join(" ")}${otherwise()} END`,
      () => (this.subquery ? `(${this.subquery([type], this.scope, "scalar")})` : inner()),
    ];
    const numeric = [
      () => `(${inner()} ${random.pick("+-")} ${inner()})`,
      () => `(${inner()} * ${literalOf(random, type)})`,
      () => `abs(${inner()})`,
      () => `(- ${inner()})`,
    ];
    const own = {
      int: [
        ...numeric,
        () => `(${inner()} ${random.pick("/%")} nullif(${inner()}, 0))`,
        () => `length(${inner("text")})`,
      ],
      double: [...numeric, () => `CAST(${inner("int")} AS DOUBLE PRECISION)`, () => `(${inner()} + ${inner("int")})`],
      text: [
        () => `(${inner()} || ${inner()})`,
        () => `substr(${inner()}, ${1 + random.below(2)}, 2)`,
        () => `CAST(${inner("int")} AS TEXT)`,
        () => `replace(${inner()}, 'a', 'b')`,
      ],
    };
    return random.oneOf(...common, ...own[type]);
  }

  condition(depth = 2) {
    const { random } = this;
    const type = random.pick(["int", ...TYPES]);
    const value = () => this.value(type, Math.max(0, depth - 1));
    const not = () => (random.chance(40) ? "NOT " : "");
    const compare = () => `${value()} ${random.pick(COMPARISONS)} ${value()}`;
    if (depth === 0) return `(${compare()})`;
    const inner = () => this.condition(depth - 1);
    const plain = [
      compare,
      compare,
      () => `${value()} IS ${not()}NULL`,
      () => `${value()} IS ${not()}DISTINCT FROM ${value()}`,
      () => `${value()} ${not()}BETWEEN ${value()} AND ${value()}`,
      () =>
        `${value()} ${not()}IN (${random.some(1, 4, () => (random.chance(75) ? literalOf(random, type) : value())).join(", ")})`,
      () => `${this.value("text", depth - 1)} ${not()}LIKE '${random.pick(["a%", "%b", "%b%", "_", "a_c%", "%"])}'`,
      () => `${inner()} AND ${inner()}`,
      () => `${inner()} OR ${inner()}`,
      () => `${inner()} OR ${inner()} AND ${inner()}`,
      () => `NOT ${inner()}`,
    ];
    return `(${this.subquery && random.chance(25) ? this.subqueryCondition(type, value, not()) : random.oneOf(...plain)})`;
  }

  subqueryCondition(type, value, not) {
    const { random } = this;
    const rows = (...types) => this.subquery(types, this.scope, "rows");
    const quantified = () => {
      const [subject, operator, query] = [value(), random.pick(COMPARISONS), rows(type)];
      const [word, decides, then, otherwise] = random.chance(50) ? ["ANY", "", 1, 0] : ["ALL", "NOT ", 0, 1];
      const exists = (test) => `EXISTS (SELECT 1 FROM (${query}) AS quantified WHERE ${test})`;
      const test = `(${subject} ${operator} quantified.v0)`;
      return either(
        `${subject} ${operator} ${word} (${query})`,
        `CASE WHEN ${exists(decides + test)} THEN ${then} WHEN ${exists(`${test} IS NULL`)} THEN NULL ELSE ${otherwise} END`,
      );
    };
    return random.oneOf(
      // SQLite drops a DISTINCT that stands directly in EXISTS, although it matters to an OFFSET.
      (query = rows(type)) => `${not}EXISTS (${either(query, `SELECT 1 FROM (${query}) AS found`)})`,
      () => `${value()} ${not}IN (${rows(type)})`,
      () => `(${value()}, ${this.leaf("int")}) ${not}IN (${rows(type, "int")})`,
      quantified,
    );
  }

  /** Only for a scope of the aggregate's own query, since one that reads outer columns alone belongs to the outer query. */
  aggregate(type, over = "") {
    const { random } = this;
    const distinct = !over && random.chance(20) ? "DISTINCT " : "";
    const call = (name, argumentType = type) => `${name}(${distinct}${this.value(argumentType, 1)})`;
    const choices = [() => call("min"), () => call("max")];
    if (type !== "text") choices.push(() => call("sum"));
    if (type === "int")
      choices.push(
        () => "count(*)",
        () => call("count", random.pick(TYPES)),
      );
    const sql = `${random.oneOf(...choices)}${random.chance(15) ? ` FILTER (WHERE ${this.condition(1)})` : ""} ${over}`;
    // PostgreSQL sums BIGINTs into a NUMERIC, which divides with a fraction.
    return type === "int" ? `CAST(${sql} AS BIGINT)` : sql;
  }
}
