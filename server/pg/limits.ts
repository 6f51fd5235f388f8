export interface Limits {
  /** Connections that are logged in. */
  sessions: number;
  /** Sockets beyond those, so that a full server can still explain itself and take cancel requests. */
  spareSockets: number;
  loginMilliseconds: number;
  startupBytes: number;
  messageBytes: number;
}

export const DEFAULT_LIMITS: Limits = {
  sessions: 200,
  spareSockets: 200,
  loginMilliseconds: 10_000,
  startupBytes: 10_000,
  messageBytes: 64 << 20,
};
