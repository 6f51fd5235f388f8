import { describe, expect, test } from "vitest";
import { INT, STRING } from "../../columns/types.ts";
import { readText, type Settings } from "../testing/read-text.ts";

describe("the separator", () => {
  test.each([
    ["\ufeffa,b\r\nx,y\r\n", ["x", "y"]],
    ["a;b\nx,1;y,2\n", ["x,1", "y,2"]],
    ["1,5;2,5\n", [1.5, 2.5]],
    ["a\tb\nx, y\tz\n", ["x, y", "z"]],
    ["a | b\rx | y\r", ["x", "y"]],
    ['a,"b;c"\nx,"y;z"\n', ["x", "y;z"]],
    ["1,x|y\n2,z\n", [1, "x|y"]],
    ["sep=:\na:b\nx,y:z\n", ["x,y", "z"]],
    ['name\n"x, y"\n', ["x, y"]],
    ["tags\nx|y\nz|w\nv\n", ["x|y"]],
  ])("of %j", async (text, firstRow) => {
    expect((await readText(text)).rows[0]).toEqual(firstRow);
  });
});

test("a point that may group thousands gets a notice", async () => {
  const { rows, notices } = await readText("mass;length\n3.750;1\n950;2\n");
  expect(rows[0]).toEqual([3.75, 1]);
  expect(notices.map((notice) => notice.message)).toEqual([expect.stringContaining('column "mass"')]);
});

describe("the header", () => {
  test.each([
    ["a,b\n1,2\n", ["a", "b"], 1],
    ["a,b\nx,y\n", ["a", "b"], 1],
    ["a,b", ["a", "b"], 0],
    ["\n\na,b\n1,2\n", ["a", "b"], 1],
    ["1,x\n2,y\n", ["_c0", "_c1"], 2],
    ["NA,2024-01-31\n2,2024-02-01\n", ["_c0", "_c1"], 2],
    ["id,7\n1,2\n", ["id", "7"], 1],
    ["land,2023,2024\nx,1,2\n", ["land", "2023", "2024"], 1],
    ["x,2023,2024\ny,1999,2001\n", ["_c0", "_c1", "_c2"], 2],
    [",a,A,a_1,a\n0,1,2,3,4\n", ["_c0", "a", "A_2", "a_1", "a_3"], 1],
  ])("of %j", async (text, names, rowCount) => {
    const table = await readText(text);
    expect([table.names, table.rows.length]).toEqual([names, rowCount]);
  });

  test("the option overrides detection", async () => {
    expect((await readText("1,2\n3,4\n", { options: { header: "true" } })).names).toEqual(["1", "2"]);
    expect((await readText("a,b\n", { options: { header: false } })).rows).toEqual([["a", "b"]]);
  });

  test("normalize_names", async () => {
    const { names } = await readText("Hours-Per-Week,License #,Café,2nd,%,名前,café\n", {
      options: { normalize_names: true },
    });
    expect(names).toEqual(["hours_per_week", "license", "cafe", "_2nd", "_c4", "名前", "cafe_1"]);
  });

  test("with declared columns, a record that may be data is kept", async () => {
    const name = { name: "name", type: STRING };
    const rowsIn = async (text: string, type = STRING) =>
      (await readText(text, { fields: [name, { name: "size", type }] })).rows.flat();
    expect(await rowsIn("x,y\nz,w\n")).toEqual(["x", "y", "z", "w"]);
    expect(await rowsIn("Name,SIZE\nz,w\n")).toEqual(["z", "w"]);
    expect(await rowsIn("what,count\nz,1\n", INT)).toEqual(["z", 1]);
    expect(await rowsIn("")).toEqual([]);
  });

  test.each(["Sales,,\n,,\na,b,c\nx,1,2\n,,\n", "Sales\n\na;b;c\nx;1;2\n"])(
    "the title of %j is skipped",
    async (text) => {
      const { names, rows, notices } = await readText(text);
      expect([names, ...rows].join(" ")).toBe("a,b,c x,1,2");
      expect(notices[0].message).toContain("title");
    },
  );
});

test("other columns tell what a doubtful mark means, and DESCRIBE shows it", async () => {
  const { rows, notices, comments, details } = await readText("sep=;\na;b;c;d\n1,5;3.750;1,250;25.3.2024\n");
  expect(rows).toEqual([[1.5, 3750, 1.25, "2024-03-25"]]);
  expect(notices).toHaveLength(2);
  expect(comments).toEqual(["decimal comma", 'thousands separated by "."', "decimal comma", "dates as d.M.yyyy"]);
  expect(details).toEqual({
    separator: ";",
    header: "true",
    compression: "none",
    encoding: "UTF-8",
    "skipped lines": "1",
  });
});

test.each<[string, Settings["options"], string, string?]>([
  ["a,b,\n1,2,\n3,4\n", {}, "a,b 1,2 3,4"],
  ["a,b\n1,2,\n3,4,\n", {}, "a,b 1,2 3,4"],
  ["a,b,\n1,2,\n3,4,x\n", {}, "a,b,_c2 1,2, 3,4,x"],
  ["a,b\n1,2\n\x1a", {}, "a,b 1,2"],
  ["a,b\n1,2\n,\n", {}, "a,b 1,2 ,", "skip_empty_rows"],
  ["a,b\n,\n1,2\n", { skip_empty_rows: true }, "a,b 1,2"],
  ["a,b\r\n1,2\r\n,\r\n,\r\n", {}, "a,b 1,2", "skipped the empty rows"],
  ["Exported,2024-01-31,\nBy,someone,\n,,\na,b,c\nx,1,2\n", {}, "a,b,c x,1,2", "3 lines"],
  ["Account;123\nPeriod;March\n\na;b;c;d\nx;1;2;3\n", {}, "a,b,c,d x,1,2,3", "title"],
  [",,x\n,y,z\n1,,\n", {}, "_c0,_c1,x ,y,z 1,,"],
  ["price\n1,5\n20\n", { decimal: "," }, "price 1.5 20"],
  ["Staff\na,b,c\nx,y,z\n", {}, "a,b,c x,y,z", "title"],
  ["Title,,\nland,2023,2024\nx,1,2\n", {}, "land,2023,2024 x,1,2", "title"],
  ["# made by x, y, z\na,b\n1,2\n", {}, "a,b 1,2", "title"],
  [",Q1,,Q2,\nn,a,b,a,b\nx,1,2,3,4\n", {}, "n,a,b,a_1,b_1 x,1,2,3,4", "header_rows"],
  [",Q1,,Q2,\nn,a,b,a,b\nx,1,2,3,4\n", { header_rows: 2 }, "n,Q1 a,Q1 b,Q2 a,Q2 b x,1,2,3,4"],
  ["n,mass\n,kg\nx,1\ny,2\n", {}, "n,mass ,kg x,1 y,2", "header_rows"],
  ["n,a\nx,1\nTotal,1\n", {}, "n,a x,1 Total,1", "skip_footer"],
  ['n,a\nx,1\nTotal,1\n\nSource: "us\n', { skip_footer: 2 }, "n,a x,1"],
  ['"junk\r\nmore,junk\na,b\n1,2\n', { skip: 2 }, "a,b 1,2"],
  ['#"x\na,b\n#1,2,3\n1,"\n#"\n#', { comment: "#" }, "a,b 1,\n#"],
  ['a,b\n1,"x \\"y\\""\n', {}, 'a,b 1,x "y"', "backslash"],
])("%j with %j", async (text, options, table, words) => {
  const { names, rows, notices } = await readText(text, { options, chunkBytes: 4 });
  expect([names, ...rows].join(" ")).toBe(table);
  expect(notices.map(({ message, hint }) => `${message} ${hint}`)).toEqual(
    words ? [expect.stringContaining(words)] : [],
  );
});
