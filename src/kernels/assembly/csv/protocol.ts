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

// How `scanRecords` treats records that are out of the ordinary, as bits.
export const SKIPS_EMPTY_ROWS = 1;
/** A record may have more fields than there are columns, if they are empty. */
export const ALLOWS_EMPTY_SURPLUS = 2;
export const DROPS_MALFORMED = 4;
export const MENDS_MALFORMED = 8;
/** A quote that may only be escaped in another way, as `\"`, is a fault all the same. */
export const STOPS_AT_BACKSLASH = 16;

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
/** A decimal mark that cannot be one between thousands, as in `1.5` or `0.125`, and one that can, as in `1.125`. */
export const SAW_SURE_DECIMAL = 128;
export const SAW_DOUBTFUL_DECIMAL = 256;
/** A number unlike `192.168.100.101` or `555 123 456`, which may be an address or a code. */
export const SAW_AMOUNT = 512;

/** In the place of a byte: no input has it. */
export const NO_BYTE = 256;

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
export const WEEKDAY = 12;
export const OPTIONAL_START = 13;
export const OPTIONAL_END = 14;
