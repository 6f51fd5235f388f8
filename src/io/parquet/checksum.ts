import zlib from "node:zlib";

/** A page's checksum, signed as its header holds it. Node has the function from 20.15 on. */
export function checksumOf(bytes: Uint8Array): number | undefined {
  return "crc32" in zlib ? zlib.crc32(bytes) | 0 : undefined;
}
