/** Compressed bytes that are damaged, or that hold more than they may. The reader of a file adds the file's name. */
export class CompressionError extends Error {
  override readonly name = "CompressionError";
}

export const tooLargeError = (): CompressionError =>
  new CompressionError("a compressed block holds more bytes than it should");
