import { dayOf, daysFromCivil, MICROS_PER_SECOND, timeOfDay, timestampOf } from "./calendar.ts";
import type { Dialect } from "./dialect.ts";
import { quoteForMessage, SqlError, SqlState } from "./errors.ts";
import type { Exact } from "./value.ts";

const SECONDS_PER_DAY = 86_400;
/** The range of JavaScript's Date, less a margin. */
const FARTHEST_SECOND = 8.6e12;
const MOST_REMEMBERED = 100_000;

const secondsOf = (micros: Exact): number =>
  dayOf(micros) * SECONDS_PER_DAY + Math.floor(timeOfDay(micros) / MICROS_PER_SECOND);

const shifted = (micros: Exact, seconds: number): Exact =>
  seconds === 0 ? micros : timestampOf(dayOf(micros), timeOfDay(micros) + seconds * MICROS_PER_SECOND);

/** Converts between instants and the wall clock of one place. */
export class TimeZone {
  private readonly offsetAtSecond: (second: number) => number;

  constructor(offsetAtSecond: (second: number) => number) {
    this.offsetAtSecond = offsetAtSecond;
  }

  /** Seconds east of Greenwich at an instant. */
  offsetAt(instant: Exact): number {
    return this.offsetAtSecond(secondsOf(instant));
  }

  toLocal(instant: Exact): Exact {
    return shifted(instant, this.offsetAt(instant));
  }

  /**
   * A time that the clocks skip is read with the offset from before the change. One that they repeat is the earlier
   * instant in Spark, and the later in PostgreSQL.
   */
  toInstant(local: Exact, dialect: Dialect = "hive"): Exact {
    const second = secondsOf(local);
    const before = this.offsetAtSecond(second - SECONDS_PER_DAY);
    if (dialect === "hive" && this.offsetAtSecond(second - before) === before) return shifted(local, -before);
    const after = this.offsetAtSecond(second + SECONDS_PER_DAY);
    return shifted(local, this.offsetAtSecond(second - after) === after ? -after : -before);
  }
}

function regionalOffsets(timeZone: string): (second: number) => number {
  const numeric = "numeric";
  const format = new Intl.DateTimeFormat("en-US", {
    timeZone,
    hourCycle: "h23",
    day: numeric,
    hour: numeric,
    minute: numeric,
    second: numeric,
  });
  const lookUp = (second: number): number => {
    const instant = new Date(
      Math.max(daysFromCivil(1700, 1, 1) * SECONDS_PER_DAY, Math.min(second, FARTHEST_SECOND)) * 1000,
    );
    const parts = Object.fromEntries(format.formatToParts(instant).map((part) => [part.type, Number(part.value)]));
    const utcClock = (instant.getUTCHours() * 60 + instant.getUTCMinutes()) * 60 + instant.getUTCSeconds();
    const difference = (parts.hour * 60 + parts.minute) * 60 + parts.second - utcClock;
    return parts.day === instant.getUTCDate() ? difference : difference - Math.sign(difference) * SECONDS_PER_DAY;
  };
  // Intl takes microseconds per call, and an offset that is the same at both ends of a day holds all through it.
  const atMidnight = new Map<number, number>();
  const startOfDay = (day: number): number => {
    if (atMidnight.size > MOST_REMEMBERED) atMidnight.clear();
    if (!atMidnight.has(day)) atMidnight.set(day, lookUp(day * SECONDS_PER_DAY));
    return atMidnight.get(day) as number;
  };
  const changes = new Map<number, number>();
  const changeIn = (day: number, before: number): number => {
    let [low, high] = [day * SECONDS_PER_DAY, changes.get(day) ?? (day + 1) * SECONDS_PER_DAY];
    while (!changes.has(day) && high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (lookUp(middle) === before) low = middle;
      else high = middle;
    }
    changes.set(day, high);
    return high;
  };
  return (second) => {
    const day = Math.floor(second / SECONDS_PER_DAY);
    const offset = startOfDay(day);
    const next = startOfDay(day + 1);
    return offset === next || second < changeIn(day, offset) ? offset : next;
  };
}

function offsetsOf(name: string): (second: number) => number {
  if (/^(utc|gmt|z|ut)$/i.test(name)) return () => 0;
  const fixed = /^(?:utc|gmt|ut)?([+-])(\d{1,2})(?::?([0-5]\d)(?::?([0-5]\d))?)?$/i.exec(name);
  if (fixed && Number(fixed[2]) <= 18) {
    const seconds = Number(fixed[2]) * 3600 + Number(fixed[3] ?? 0) * 60 + Number(fixed[4] ?? 0);
    const offset = fixed[1] === "-" ? 0 - seconds : seconds;
    return () => offset;
  }
  try {
    return regionalOffsets(name);
  } catch {
    throw new SqlError(SqlState.invalidParameterValue, `time zone ${quoteForMessage(name)} is not known`, {
      hint: "Use a name such as 'Europe/Paris' or 'UTC', or an offset such as '+02:00'.",
    });
  }
}

const zones = new Map<string, TimeZone>();

/** Takes an IANA name, or an offset east of Greenwich such as `+05:30`. */
export function timeZoneNamed(name: string): TimeZone {
  let zone = zones.get(name);
  if (!zone) {
    zone = new TimeZone(offsetsOf(name));
    if (zones.size > 1000) zones.clear();
    zones.set(name, zone);
  }
  return zone;
}
