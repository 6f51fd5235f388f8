import { isUtf8 } from "node:buffer";
import { statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { SqlError } from "../columns/errors.ts";
import { Job } from "../runtime/job.ts";
import { dataFileOf, readRange } from "./data-file.ts";
import { temporaryFolder, writeInto } from "./testing/folder.ts";
import { readAsText } from "./text-input.ts";

const folder = temporaryFolder();

function read(content: Uint8Array, encoding: string | null = null) {
  const path = writeInto(folder, "t", content);
  const given = dataFileOf("t", path, statSync(path));
  const notices: string[] = [];
  const job = new Job(null, { onNotice: ({ message }) => notices.push(message) });
  return readAsText([given], encoding, job, async ([{ file, start, details }]) => {
    const bytes = readRange(file, start, file.size - start);
    if (!isUtf8(bytes)) throw new SqlError("22021", "not UTF-8");
    return { text: bytes.toString(), isSame: file === given, notices, ...Object.fromEntries(details) };
  });
}

test.each(["UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"])("%s, with a mark or without", async (encoding) => {
  const text = "名前,b\n😀\ufffd,1\n";
  for (const addBOM of [true, false]) {
    const expected = { text, encoding, isSame: encoding === "UTF-8", notices: [] };
    expect(await read(iconv.encode(text, encoding, { addBOM }))).toMatchObject(expected);
  }
});

test.each([
  ["windows-1252", "a\nCafé\n"],
  ["windows-1252", "a\n5 € – l’œuf\n"],
  ["windows-1252", "a\nGröße,São João,Ærø,¿qué?,m³,20°C\n"],
  ["windows-1250", "miasto\nŁódź\nWrocław\nBiałystok\nDąbrowa\n"],
  ["windows-1252", "a\n10µm 5m²,kg/m³h,a×b\n"],
  ["windows-1250", "a\nPříliš žluťoučký kůň\n"],
  ["windows-1254", "a\nİstanbul\nŞanlıurfa\nMuğla\n"],
  ["EUC-KR", "a\n서울특별시\n부산광역시\n"],
  ["GB18030", "a\n北京市\n上海市\n广州市\n"],
  ["macintosh", "a\nCafé\nMüller\n"],
  ["cp850", "a\nCafé\nMüller\n"],
  ["windows-1251", "город,страна\nМосква,Россия\nНовосибирск,Россия\n"],
  ["Shift_JIS", "名前,住所\nこれは日本語のテキストです,東京都の中央にあります\n"],
])("%s is guessed for %j", async (encoding, text) => {
  const notices = [expect.stringContaining(encoding)];
  expect(await read(iconv.encode(text, encoding))).toMatchObject({ text, encoding, notices });
});

test("a code page may show only late, and characters may straddle blocks", async () => {
  const late = `${"1,plain\n".repeat(200_000)}2,é\n`;
  expect((await read(iconv.encode(late, "latin1"))).text === late).toBe(true);
  const pairs = `a${"😀".repeat(1_100_000)}`;
  expect((await read(Buffer.from(pairs, "utf16le"), "UTF-16LE")).text === pairs).toBe(true);
});

test("gzip may have several members, and hold any encoding", async () => {
  const members = ["a\n", "é\n"].map((text) => gzipSync(Buffer.from(text, "latin1")));
  expect(await read(Buffer.concat(members))).toMatchObject({ text: "a\né\n", compression: "gzip" });
});

test.each<[Uint8Array, string | null, string, string]>([
  [Buffer.concat([Buffer.from("é,ü\n"), Buffer.of(0xe9)]), null, "22021", "not UTF-8"],
  [Buffer.from("é", "latin1"), "UTF-8", "22021", "not UTF-8"],
  [Buffer.from("a\n\x81", "latin1"), "windows-1252", "22021", "line 2: the text is not valid windows-1252"],
  [Buffer.from("\ufeffa\nb\n\ud800c", "utf16le"), null, "22021", "line 3: the text is not valid UTF-16LE"],
  [gzipSync("a,b\n1,2\n").subarray(0, -3), null, "22P04", "not valid gzip"],
  [Buffer.from("28b52ffd00", "hex"), null, "0A000", "zstd"],
  [Buffer.from("PK\x03\x04"), null, "0A000", "Excel"],
])("refusal %#", async (content, encoding, code, message) => {
  await expect(read(content, encoding)).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
});
