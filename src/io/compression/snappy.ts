// Snappy is Parquet's usual codec. The library gives each block a new buffer, which sets off full garbage collections
// during a scan, so blocks are expanded by a kernel, in memory that is reused.
import { createRequire } from "node:module";
import { createKernelMemory, instantiateKernels } from "../../kernels/loader.ts";
import { CompressionError, tooLargeError } from "./errors.ts";

interface Kernel {
  readonly heap: Uint8Array;
  expand(from: number, inputEnd: number, output: number, outputEnd: number): number;
}

/** Each thread keeps this much. A larger block goes to the library. */
const KEPT_BYTES = 8 << 20;
const SLACK_BYTES = 32;
const MOST_LENGTH_BYTES = 5;

let kept: Kernel | undefined;

const require = createRequire(import.meta.url);
const library = (): typeof import("snappy") => require("snappy");

function createKernel(): Kernel {
  const memory = createKernelMemory(KEPT_BYTES);
  return { heap: new Uint8Array(memory.buffer), expand: instantiateKernels<Kernel>("snappy", memory).expand };
}

export const compressSnappy = (bytes: Uint8Array): Uint8Array => library().compressSync(bytes);

/** The result lasts only until the next call. */
export function expandSnappy(bytes: Uint8Array, mostBytes: number): Uint8Array {
  let [size, start] = [0, 0];
  do size += (bytes[start] & 0x7f) * 2 ** (7 * start);
  while (bytes[start++] >= 0x80 && start < MOST_LENGTH_BYTES);
  if (size > mostBytes) throw tooLargeError();
  // Copies to and from shared memory are slow unless both sides are aligned alike.
  const input = bytes.byteOffset % 8;
  const output = 16 * Math.ceil((input + bytes.length + SLACK_BYTES) / 16);
  if (output + size + SLACK_BYTES > KEPT_BYTES) return library().uncompressSync(bytes, { asBuffer: true }) as Buffer;
  kept ??= createKernel();
  const { heap, expand } = kept;
  heap.set(bytes, input);
  if (!expand(input + start, input + bytes.length, output, output + size))
    throw new CompressionError("a block that is compressed with snappy is damaged");
  return heap.subarray(output, output + size);
}
