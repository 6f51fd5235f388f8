import { daysFromCivil, MICROS_PER_DAY } from "./calendar.ts";

// PostgreSQL's binary formats count time from 2000, and our values from 1970.

export const POSTGRES_EPOCH_DAYS = daysFromCivil(2000, 1, 1);
export const POSTGRES_EPOCH_MICROS = BigInt(POSTGRES_EPOCH_DAYS * MICROS_PER_DAY);
