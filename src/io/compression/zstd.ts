import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { CompressionError } from "./errors.ts";

/** The reference library, built by Emscripten. Its calls give a size, or -1. */
interface Zstd {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
  _compressBound(size: number): number;
  _compress(target: number, room: number, source: number, size: number, level: number): number;
  _decompress(target: number, room: number, source: number, size: number): number;
}

const LEVEL = 3;
const BUILD = "@foxglove/wasm-zstd/dist/wasm-zstd";

let loaded: Zstd | undefined;

/** The package's entry point loads asynchronously, and a scan cannot wait. Emscripten's hook loads it at once. */
function load(): Zstd {
  const require = createRequire(import.meta.url);
  const library = {
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void) {
      const module = new WebAssembly.Module(readFileSync(require.resolve(`${BUILD}.wasm`)));
      const instance = new WebAssembly.Instance(module, imports);
      receive(instance);
      return instance.exports;
    },
  };
  require(`${BUILD}.js`)(library);
  return library as unknown as Zstd;
}

function transform(
  zstd: Zstd,
  bytes: Uint8Array,
  room: number,
  call: (to: number, from: number) => number,
): Uint8Array {
  const source = zstd._malloc(bytes.length + room + 1) >>> 0;
  if (source === 0) throw new SqlError(SqlState.outOfMemory, "there is not enough memory for a block of zstd");
  try {
    const target = source + bytes.length;
    zstd.HEAPU8.set(bytes, source);
    const size = call(target, source);
    if (size < 0) throw new CompressionError("a block that is compressed with zstd is damaged");
    return zstd.HEAPU8.slice(target, target + size);
  } finally {
    zstd._free(source);
  }
}

export function compressZstd(bytes: Uint8Array): Uint8Array {
  loaded ??= load();
  const zstd = loaded;
  const room = zstd._compressBound(bytes.length);
  return transform(zstd, bytes, room, (to, from) => zstd._compress(to, room, from, bytes.length, LEVEL));
}

export function decompressZstd(bytes: Uint8Array, mostBytes: number): Uint8Array {
  loaded ??= load();
  const zstd = loaded;
  return transform(zstd, bytes, mostBytes, (to, from) => zstd._decompress(to, mostBytes, from, bytes.length));
}
