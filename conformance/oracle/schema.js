// Synthetic tables. Values are few, so that joins and groups meet, and exact in binary, so that sums have one answer.

export const TYPES = ["int", "double", "text"];

const WORDS = ["", "a", "ab", "abc", "abcd", "B", "b", "é", "a b", "10", "9"];
const DECLARED = { int: ["INTEGER", "INTEGER", "BIGINT"], double: ["DOUBLE PRECISION"], text: ["TEXT"] };

export function literalOf(random, type) {
  if (type === "text") return `'${random.pick(WORDS)}'`;
  const number = random.below(9) - 2;
  const text = type === "int" ? `${number}` : `${(number / 2).toFixed(1)}e0`;
  return number < 0 ? `(${text})` : text;
}

function randomTable(random, name) {
  const types = ["int", ...random.some(1, 3, () => random.pick(TYPES))];
  const columns = types.map((type, i) => ({ name: `c${i}`, type, nullPercent: random.pick([0, 15, 50]) }));
  // 40 rows are enough for the generated loops, which small batches do without.
  const rowCount = random.pick([0, 1, 3, 5, 6, 8, 12, 40]);
  const cell = ({ type, nullPercent }) => (random.chance(nullPercent) ? "NULL" : literalOf(random, type));
  const rows = Array.from({ length: rowCount }, (_, id) => `(${id}, ${columns.map(cell).join(", ")})`);
  const declarations = columns.map((column) => `${column.name} ${random.pick(DECLARED[column.type])}`);
  const statements = [`CREATE TEMPORARY TABLE ${name} (id INTEGER, ${declarations.join(", ")})`];
  if (rows.length > 0) statements.push(`INSERT INTO ${name} VALUES ${rows.join(", ")}`);
  return { name, columns: [{ name: "id", type: "int" }, ...columns], rowCount, statements };
}

export function randomSchema(random) {
  return random.some(2, 4, (index) => randomTable(random, `t${index}`));
}
