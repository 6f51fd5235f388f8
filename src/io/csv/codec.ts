import { unsupported } from "../../columns/errors.ts";
import type { Codec, Contents } from "../format.ts";
import type { CsvOptions } from "./options.ts";
import { readCsv } from "./read.ts";

function refuseWriting(): never {
  throw unsupported("writing CSV to a file");
}

export const csvCodec: Codec<CsvOptions, object> = {
  async inspectAll({ files, options, declared, job }) {
    const all: Contents[] = [];
    for (const file of files) all.push({ ...(await readCsv(file, options, declared, job)), details: [] });
    return all;
  },
  read: () => [],
  writer: { header: refuseWriting, encode: refuseWriting, footer: refuseWriting },
};
