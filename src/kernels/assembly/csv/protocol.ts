// The numbers that the CSV kernels and their caller agree on. Both compilers read this file.

/** A field is two 32-bit words: the address of its text, and its length with the flags below. NULL has no bit set. */
export const FIELD_BYTES = 8;
export const QUOTED = 1 << 30;
/** The text still holds doubled or escaped quotes. */
export const ESCAPED = 1 << 29;
export const LENGTH_MASK = ESCAPED - 1;

/** Kernels read and write whole vectors, so every area is followed by this many spare bytes. */
export const PADDING_BYTES = 32;

// Why a scan stopped early.
export const CUT_SHORT = -1;
export const OPEN_QUOTE = -2;
export const TEXT_AFTER_QUOTE = -3;
export const RAGGED = -4;

// What a column kernel came across, as bits.
export const SAW_NULL = 1;
export const SAW_VALUE = 2;
export const SAW_UNQUOTED_VALUE = 4;
export const SAW_EMPTY_STRING = 8;
export const SAW_DAY_ABOVE_12 = 16;
export const SAW_DAY_UNLIKE_MONTH = 32;
/** A number that `readDoubles` could not round with certainty. Its NULL byte is `UNROUNDED`. */
export const SAW_UNROUNDED = 64;
export const UNROUNDED = 2;

/** The table of powers of ten runs from 10^-MAX_POWER to 10^MAX_POWER. */
export const MAX_POWER = 128;

// The steps of a date pattern, a byte each. A byte from 32 up stands for itself.
export const END = 0;
export const YEAR = 1;
export const SHORT_YEAR = 2;
export const MONTH = 3;
export const MONTH_NAME = 4;
export const DAY = 5;
export const HOUR = 6;
export const MINUTE = 7;
export const SECOND = 8;
export const FRACTION = 9;
export const MERIDIEM = 10;
export const ZONE = 11;
