// Guesses the encoding of a file that does not say, and that may not be UTF-8.
import { isAscii } from "node:buffer";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { type DataFile, readRange } from "../data-file.ts";
import { chardet, iconv, UTF8 } from "./encodings.ts";
import { endOfWholeCharacters } from "./signature.ts";

const BLOCK_BYTES = 1 << 20;
const SAMPLE_BYTES = 32 << 10;
const WESTERN = "windows-1252";
/** Those of the Latin alphabet, the likeliest first. */
const LATIN_PAGES = [WESTERN, "windows-1250", "macintosh", "cp850", "ISO-8859-2"];
/** Text in these differs from Western text only in which letters it has. */
const LATIN_NEIGHBOURS: Record<string, string> = {
  "ISO-8859-2": "windows-1250",
  "windows-1250": "windows-1250",
  "ISO-8859-9": "windows-1254",
  "windows-1254": "windows-1254",
};
const FEWEST_TELLING_BYTES = 40;
const CLEAR_CONFIDENCE = 50;
/** Bytes that mean nothing in Western text. */
const UNASSIGNED = /[\x81\x8d\x8f\x90\x9d]/;
/** Where Hangul and the common Chinese characters lie, for text that is too short for statistics. */
const COMMONEST_PAIRS: readonly [string, RegExp][] = [
  ["EUC-KR", /[\xb0-\xc8][\xa1-\xfe]/g],
  ["GB18030", /[\xb0-\xd7][\xa1-\xfe]/g],
];

/** What text rarely holds, and wrongly decoded text often does: `CafŽ`, `Mu¤oz`, `Caf‚`, `³ód`. */
const ODDITIES = new RegExp(
  [
    /[\ufffd\x80-\x9f─-▓]/u,
    /\p{Ll}(?!\p{ASCII})\p{Lu}/u,
    /\p{L}(?<!m)[^\p{L}\p{ASCII}’‘´–—…·°×²\xa0\xad]\p{L}/u,
    /\p{L}[‚ƒˆ˜‡¤]|\p{L}Ÿ|(?<!m)[³¹]\p{Ll}/u,
  ]
    .map(({ source }) => source)
    .join("|"),
  "gu",
);

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

interface Survey {
  /** Characters beyond ASCII that are valid as UTF-8, and stretches that are not. */
  valid: number;
  invalid: number;
  /** Fields with bytes beyond ASCII, a character for each byte. */
  sample: string;
}

function survey(file: DataFile, checkCancelled: () => void): Survey {
  const found = { valid: 0, invalid: 0, sample: "" };
  for (let offset = 0; offset < file.size && found.sample.length < SAMPLE_BYTES; ) {
    checkCancelled();
    let block = readRange(file, offset, Math.min(BLOCK_BYTES, file.size - offset));
    if (offset + block.length < file.size) block = block.subarray(0, endOfWholeCharacters(block));
    offset += block.length;
    if (isAscii(block)) continue;
    const [text, bytes] = [block.toString(), block.toString("latin1")];
    const invalid = count(text, /\ufffd/g) - count(bytes, /\xef\xbf\xbd/g);
    found.valid += count(text, /\P{ASCII}/gu) - invalid;
    found.invalid += invalid;
    if (invalid === 0) continue;
    const fields = bytes.split(/[\t\r\n,;"]+/).filter((field) => /\P{ASCII}/u.test(field));
    found.sample += `${fields.join(" ").slice(0, SAMPLE_BYTES)} `;
  }
  return found;
}

/** Western text, unless there is strong evidence against it: statistics on a few words are mostly noise. */
function likeliestPage(sample: string): string {
  const bytes = Buffer.from(sample, "latin1");
  const high = count(sample, /\P{ASCII}/gu);
  const odditiesIn = (page: string): number => count(iconv().decode(bytes, page), ODDITIES);
  const ranked = chardet()
    .analyse(bytes)
    .filter(({ name }) => !name.startsWith("UTF") && iconv().encodingExists(name));
  const isLatin = (name: string): boolean => /^(ISO-8859-[129]|windows-125[024])$/.test(name);
  // Other scripts have whole words beyond ASCII, where the Latin one has a letter here and there.
  const inRuns = (sample.match(/(?:\P{ASCII}{2}|[\x81-\x9f][@-~]){2,}\P{ASCII}?/gu) ?? []).join("").length;
  if (inRuns >= 8 && inRuns > high / 2) {
    const fitting = ranked.find(({ name }) => !isLatin(name) && !iconv().decode(bytes, name).includes("\ufffd"));
    const common = COMMONEST_PAIRS.find(([, pairs]) => !/\P{ASCII}/u.test(sample.replace(pairs, "")));
    if (common && (fitting?.confidence ?? 0) < CLEAR_CONFIDENCE) return common[0];
    if (fitting) return fitting.name;
  }
  const oddities = LATIN_PAGES.map(odditiesIn);
  const fewest = Math.min(...oddities);
  const isOdd = oddities[0] > high / 10 && fewest <= oddities[0] / 4;
  if (isOdd || UNASSIGNED.test(sample)) return LATIN_PAGES[oddities.indexOf(fewest, 1)] ?? LATIN_PAGES[1];
  // Turkish letters have the places of Icelandic ones, and Slavic ones those that no Western language has together.
  if (count(sample, /[ðþýÐÞÝ]/g) >= 4 && !/[áíóúæ]/.test(sample)) return "windows-1254";
  if (count(sample, /[\x9a\x9e]/g) >= 2 && count(sample, /[èìøæ]/g) >= 2) return "windows-1250";
  const [best] = ranked;
  const western = ranked.find(({ name }) => name === WESTERN || name === "ISO-8859-1")?.confidence ?? 0;
  const isClear = best && high >= FEWEST_TELLING_BYTES && best.confidence >= Math.max(30, 1.5 * western);
  return (isClear && LATIN_NEIGHBOURS[best.name]) || WESTERN;
}

/** UTF-8 also for a file that is mostly valid as such, since a code page would garble all its sound characters. */
export function guessEncoding(file: DataFile, checkCancelled: () => void): string {
  const { valid, invalid, sample } = survey(file, checkCancelled);
  if (valid >= invalid) return UTF8;
  const head = readRange(file, 0, Math.min(file.size, SAMPLE_BYTES));
  if (head.filter((byte) => byte < 9 || (byte > 13 && byte < 26)).length > Math.max(2, head.length / 32)) {
    throw new SqlError(SqlState.badFileFormat, `file "${file.name}" does not hold text`, {
      hint: "If it does, name its encoding with the option encoding.",
    });
  }
  const page = likeliestPage(sample);
  // Text in the Latin alphabet is hardly ever valid UTF-8 by chance, as that of other scripts often is.
  return LATIN_PAGES.includes(page) && valid > invalid / 10 ? UTF8 : page;
}
