import { describe, expect, test } from "vitest";
import { DATE, INT, STRING } from "../../columns/types.ts";
import { readText, readTexts } from "../testing/read-text.ts";

describe.each([true, false])("with keepsRows %s", (keepsRows) => {
  test("types hold across files, whose columns are matched by name", async () => {
    const files = ["a,b,d\n1,7,3/4/2024\n", "D;B;a\n3/25/2024;007;1.5\n", "\ufeff", "a\n"];
    expect(await readTexts(files, { keepsRows })).toMatchObject([
      { types: ["DOUBLE", "STRING", "DATE"], rows: [[1, "7", "2024-03-04"]], notices: [] },
      { types: ["DATE", "STRING", "DOUBLE"], rows: [["2024-03-25", "007", 1.5]] },
      { rows: [] },
      { types: ["DOUBLE"], rows: [] },
    ]);
  });

  test("files agree on the header", async () => {
    const bare = await readTexts(["x,y\n", "z,1\n"], { keepsRows });
    expect(bare.flatMap(({ rows }) => rows)).toEqual([
      ["x", "y"],
      ["z", "1"],
    ]);
    const [, second] = await readTexts(["a,b\n1,2\n", "3,4\n"], { keepsRows });
    expect(second).toMatchObject({ names: ["a", "b"], rows: [[3, 4]], notices: [{}] });
  });

  test("a byte of a code page may come late", async () => {
    const content = Buffer.from(`a,b\n${"1,x\n".repeat(20_000)}2,é\n`, "latin1");
    const { rows, notices } = await readText(content, { keepsRows });
    expect([rows.at(-1), notices.length]).toEqual([[2, "é"], 1]);
  });

  test("declared columns go by name where the header has them all", async () => {
    const fields = [
      { name: "b", type: INT },
      { name: "a", type: STRING },
    ];
    const found = await readText("A,other,b\n1,x,2\n", { fields, keepsRows });
    expect(found).toMatchObject({ names: ["a", "b"], rows: [["1", 2]] });
    const forced = await readText("a,b\n1,2\n", { fields, keepsRows, options: { enforceSchema: true } });
    expect(forced).toMatchObject({ names: ["b", "a"], rows: [[1, "2"]] });
  });

  describe.each([undefined, 30])("and chunkBytes %s", (chunkBytes) => {
    const text = 'n,day\n1,25/03/2024\n2\n3,01/04/2024,x\nfour,soon\n5,"a"b\n6,02/04/2024\n';
    const read = async (mode: string) => {
      const fields = [
        { name: "n", type: INT },
        { name: "day", type: DATE },
      ];
      const { rows, notices } = await readText(text, { fields, options: { mode }, keepsRows, chunkBytes });
      return [rows.join(" "), ...notices.map(({ message }) => message)];
    };

    test("DROPMALFORMED says what it dropped", async () => {
      expect(await read("dropmalformed")).toEqual([
        "1,2024-03-25 6,2024-04-02",
        'dropped 4 malformed records, the first in file "t.csv", line 3',
      ]);
    });

    test("PERMISSIVE says what it mended", async () => {
      expect(await read("PERMISSIVE")).toEqual([
        "1,2024-03-25 2, 3,2024-04-01 , 5, 6,2024-04-02",
        'kept 3 malformed records, the first in file "t.csv", line 3',
        'put NULL for 3 values of the wrong type, the first in file "t.csv", line 5, column "n"',
      ]);
    });
  });
});
