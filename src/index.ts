export { SqlError } from "./columns/errors.ts";
export {
  type Connection,
  Database,
  type DatabaseOptions,
  type QueryOptions,
  type QueryResult,
} from "./engine/database.ts";
