import { murmur3Bytes } from "../../columns/murmur3.ts";

// The numbers that PostgreSQL fixes, which clients have built in.

export const SYSTEM_NAMESPACES = { pg_catalog: 11, information_schema: 13000, pg_hunch: 13001 } as const;
export const PUBLIC_NAMESPACE = 2200;
/** The first admin, who is shown as the owner of everything. */
export const OWNER = 10;
export const ACCESS_METHODS = { heap: 2, btree: 403 } as const;
export const COLLATIONS = { default: 100, C: 950, POSIX: 951 } as const;
export const TABLESPACES = { pg_default: 1663, pg_global: 1664 } as const;
export const INTERNAL_LANGUAGE = 12;
export const CATALOGS = {
  pg_proc: 1255,
  pg_class: 1259,
  pg_attrdef: 2604,
  pg_constraint: 2606,
  pg_namespace: 2615,
  pg_rewrite: 2618,
} as const;

// Ranges of our own. All lie below that of users' objects, by which clients tell the two apart.

export const FIRST_FUNCTION = 5000;
export const FIRST_OPERATOR_CLASS = 10000;
export const FIRST_SYSTEM_VIEW = 12000;
const FIRST_USER_OBJECT = 16384;
/** Some clients keep the numbers in signed integers. */
const USER_OBJECTS = 2 ** 31 - FIRST_USER_OBJECT;

/**
 * Numbers objects by a hash of what they are called, so that nothing need be stored for a number to last.
 * Of two that hash alike, the one that is numbered later takes the next number that is free.
 */
export class Numbering {
  private readonly taken = new Set<number>();

  next(identity: string): number {
    const bytes = Buffer.from(identity.toLowerCase());
    let slot = (murmur3Bytes(bytes, 0, bytes.length, 0) >>> 0) % USER_OBJECTS;
    while (this.taken.has(slot)) slot = (slot + 1) % USER_OBJECTS;
    this.taken.add(slot);
    return FIRST_USER_OBJECT + slot;
  }
}
