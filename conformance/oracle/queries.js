import { Expressions } from "./expressions.js";
import { TYPES } from "./schema.js";

const FRAME_STARTS = ["UNBOUNDED PRECEDING", "2 PRECEDING", "1 PRECEDING", "CURRENT ROW", "1 FOLLOWING"];
const FRAME_ENDS = ["1 PRECEDING", "CURRENT ROW", "1 FOLLOWING", "3 FOLLOWING", "UNBOUNDED FOLLOWING"];

/** Bounds the product of the sizes of the tables that one query names, and so its time. */
const MOST_COMBINATIONS = 5000;

/** Random queries over one schema, whose results are the same set of rows whatever plan is used. */
export class Queries {
  constructor(random, tables) {
    this.random = random;
    this.tables = tables;
  }

  next() {
    const { random } = this;
    const types = random.some(1, 3, () => random.pick(TYPES));
    for (;;) {
      [this.aliases, this.combinations, this.commonTables] = [0, 1, []];
      const prefix = random.chance(12) ? this.withClause() : "";
      const isOrdered = random.chance(30);
      const sql = prefix + this.query(types, [], 2) + (isOrdered ? this.ordering(types) : "");
      if (this.combinations <= MOST_COMBINATIONS) return { sql, isOrdered };
    }
  }

  withClause() {
    const { random } = this;
    const columns = ["int", random.pick(TYPES)].map((type, i) => ({ name: `v${i}`, type }));
    const types = columns.map(({ type }) => type);
    let body = this.query(types, [], 1);
    const isRecursive = random.chance(35);
    if (isRecursive) {
      const step = `SELECT v0 + ${1 + random.below(2)}, v1 FROM common WHERE v0 BETWEEN 0 AND 3`;
      body = `SELECT * FROM (${body}) AS anchor UNION ${random.pick(["", "ALL "])}${step}`;
    }
    this.commonTables = Array(2).fill({ name: "common", columns, rowCount: 12 });
    return `WITH ${isRecursive ? "RECURSIVE " : ""}common AS (${body}) `;
  }

  direction() {
    return `${this.random.pick(["ASC", "DESC"])} NULLS ${this.random.pick(["FIRST", "LAST"])}`;
  }

  /** Orders by every column, so that LIMIT has one right answer. */
  ordering(types, limit = this.random.chance(60) ? this.random.below(5) : null) {
    const offset = limit !== null && this.random.chance(30) ? ` OFFSET ${this.random.below(3)}` : "";
    return ` ORDER BY ${types.map((_, i) => `${i + 1} ${this.direction()}`).join(", ")}${limit === null ? "" : ` LIMIT ${limit}${offset}`}`;
  }

  query(types, outer, depth) {
    const select = () => this.select(types, outer, depth);
    if (depth === 0 || !this.random.chance(15)) return select();
    return `${select()} ${this.random.pick(["UNION", "UNION ALL", "INTERSECT", "EXCEPT"])} ${select()}`;
  }

  expressions(scope, depth) {
    const subquery = (types, outer, shape) => {
      if (shape === "rows")
        return this.query(types, outer, depth - 1) + (this.random.chance(15) ? this.ordering(types) : "");
      return this.random.chance(70)
        ? this.select(types, outer, depth - 1, "total")
        : this.query(types, outer, depth - 1) + this.ordering(types, 1);
    };
    return new Expressions(this.random, scope, depth > 0 ? subquery : undefined);
  }

  relation(outer, depth) {
    const { random } = this;
    const alias = `r${this.aliases++}`;
    const scopeOf = (columns) => columns.map(({ name, type }) => ({ sql: `${alias}.${name}`, type }));
    if (depth > 0 && random.chance(20)) {
      const types = ["int", ...random.some(0, 2, () => random.pick(TYPES))];
      const query = this.query(types, outer, depth - 1) + (random.chance(25) ? this.ordering(types) : "");
      return { sql: `(${query}) AS ${alias}`, scope: scopeOf(types.map((type, i) => ({ name: `v${i}`, type }))) };
    }
    const table = random.pick([...this.tables, ...this.commonTables]);
    this.combinations *= Math.max(1, table.rowCount);
    return { sql: `${table.name} AS ${alias}`, scope: scopeOf(table.columns) };
  }

  from(outer, depth) {
    const { random } = this;
    let left = this.relation(outer, depth);
    for (let joins = random.pick([0, 0, 0, 1, 1, 2]); joins > 0; joins--) {
      const right = this.relation(outer, depth);
      const scope = [...left.scope, ...right.scope];
      const type = random.pick(["JOIN", "JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN", "CROSS JOIN"]);
      const keyType = random.pick(["int", ...TYPES]);
      const key = () =>
        [left, right]
          .map((side) => this.expressions(side.scope, 0).value(keyType, 1))
          .join(random.chance(85) ? " = " : " IS NOT DISTINCT FROM ");
      const other = () => this.expressions([...scope, ...outer], type === "FULL JOIN" ? 0 : depth).condition(1);
      const condition = random.oneOf(key, key, other, () => `(${key()}) AND ${other()}`);
      left = { sql: `${left.sql} ${type} ${right.sql}${type === "CROSS JOIN" ? "" : ` ON ${condition}`}`, scope };
    }
    return left;
  }

  /** Rows that a window's ORDER BY cannot tell apart are equal in every column, or else share a frame. */
  windowCall(type, scope) {
    const { random } = this;
    const own = this.expressions(scope, 0);
    const partition = random.chance(60) ? `PARTITION BY ${random.pick(scope).sql} ` : "";
    const over = (order, frame = "") => `OVER (${partition}${order ? `ORDER BY ${order}` : ""}${frame})`;
    const total = () => scope.map(({ sql }) => `${sql} ${this.direction()}`).join(", ");
    const partial = () => `${random.pick(scope.filter((column) => column.type === "int")).sql} ${this.direction()}`;
    const frame = (unit) => {
      const start = random.below(FRAME_STARTS.length);
      return ` ${unit} BETWEEN ${FRAME_STARTS[start]} AND ${random.pick(FRAME_ENDS.slice(Math.max(0, start - 2)))}`;
    };
    const choices = [
      () => own.aggregate(type, over(random.chance(50) ? partial() : "")),
      () => own.aggregate(type, over(total(), frame("ROWS"))),
      () => own.aggregate(type, over(partial(), frame(random.pick(["RANGE", "GROUPS"])))),
      () =>
        `${random.pick(["lag", "lead"])}(${own.leaf(type)}, ${random.below(3)}, ${own.leaf(type)}) ${over(total())}`,
      () => `${random.pick(["first_value", "last_value"])}(${own.leaf(type)}) ${over(total(), frame("ROWS"))}`,
      () => `nth_value(${own.leaf(type)}, 2) ${over(total(), frame("ROWS"))}`,
    ];
    if (type === "int")
      choices.push(
        () => `${random.pick(["rank()", "dense_rank()"])} ${over(partial())}`,
        () => `${random.pick(["row_number()", "ntile(3)"])} ${over(total())}`,
      );
    return random.oneOf(...choices);
  }

  select(
    types,
    outer,
    depth,
    shape = this.random.pick(["plain", "plain", "plain", "grouped", "grouped", "total", "window"]),
  ) {
    const { random } = this;
    const from = this.from(outer, depth);
    const rows = this.expressions([...from.scope, ...from.scope, ...outer], depth);
    const where = random.chance(65) ? ` WHERE ${rows.condition()}` : "";
    let [items, grouping] = [types.map((type) => () => rows.value(type)), ""];
    if (shape === "window") {
      const index = random.below(types.length);
      items[index] = () => this.windowCall(types[index], from.scope);
    } else if (shape !== "plain") {
      const own = this.expressions(from.scope, 0);
      const keys = shape === "grouped" ? random.some(1, 2, () => random.pick(from.scope)) : [];
      const aggregates = TYPES.map((type) => ({ sql: own.aggregate(type), type }));
      // SQLite does not allow an aggregate of the outer query inside a subquery.
      const groups = () =>
        random.chance(20) && keys.length > 0
          ? this.expressions([...keys, ...outer], depth)
          : this.expressions([...keys, ...aggregates, ...outer], 0);
      items = types.map(
        (type, i) => () =>
          shape === "total" && i === 0
            ? `coalesce(${own.aggregate(type)}, ${groups().leaf(type)})`
            : groups().value(type, 1),
      );
      if (keys.length > 0) grouping = ` GROUP BY ${keys.map(({ sql }) => sql).join(", ")}`;
      if (random.chance(25)) grouping += ` HAVING ${groups().condition(1)}`;
    }
    const list = items.map((item, i) => `${item()} AS v${i}`).join(", ");
    return `SELECT ${random.chance(15) ? "DISTINCT " : ""}${list} FROM ${from.sql}${where}${grouping}`;
  }
}
