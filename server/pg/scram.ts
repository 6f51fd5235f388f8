// The server's side of SCRAM-SHA-256 (RFC 5802 and 7677). It knows no socket.
import { randomBytes, timingSafeEqual } from "node:crypto";
import { hmac, ITERATIONS, SALT_BYTES, sha256, type Verifier } from "../../src/engine/passwords.ts";
import { violation } from "./frontend.ts";

const PLAIN = "SCRAM-SHA-256";
/** Also proves that the client sees our certificate, and not that of someone in between. */
const BOUND = "SCRAM-SHA-256-PLUS";

const CLIENT_FIRST = /^((n|y|p=tls-server-end-point),,)(n=[^,]*,r=([!-+\--~]+)(?:,.*)?)$/s;
const CLIENT_FINAL = /^(c=([^,]*),r=([^,]*)(?:,.*)?),p=([\w+/]{43}=)$/s;
const NONCE_BYTES = 18;

const decoySecret = randomBytes(32);

/** An unknown user gets the same challenge every time, as a real one does, so that names cannot be probed. */
function decoyVerifier(user: string): Verifier {
  const salt = hmac(decoySecret, user.toLowerCase()).subarray(0, SALT_BYTES);
  return { iterations: ITERATIONS, salt, storedKey: randomBytes(32), serverKey: randomBytes(32) };
}

export interface Challenge {
  readonly text: string;
  /** Gives the server's own proof, or null if the client's is wrong. */
  check(response: string): string | null;
}

export const mechanismsFor = (certificateHash?: Buffer): string[] => (certificateHash ? [BOUND, PLAIN] : [PLAIN]);

export interface Attempt {
  readonly user: string;
  readonly verifier?: Verifier;
  readonly mechanism: string;
  /** Present if channel binding was offered. */
  readonly certificateHash?: Buffer;
  readonly nonce?: string;
}

export function challenge(clientFirst: string, attempt: Attempt): Challenge {
  const { user, mechanism, certificateHash, nonce: ownNonce = randomBytes(NONCE_BYTES).toString("base64") } = attempt;
  const { iterations, salt, storedKey, serverKey } = attempt.verifier ?? decoyVerifier(user);
  if (!mechanismsFor(certificateHash).includes(mechanism))
    throw violation("the client chose an invalid SASL mechanism");
  const [, header, flag, bare, clientNonce] = CLIENT_FIRST.exec(clientFirst) ?? [];
  if (header === undefined) throw violation("malformed SCRAM message");
  const isBound = mechanism === BOUND;
  // "y" says that the client would bind, had we offered to. If we did, someone has changed our offer.
  if (isBound !== flag.startsWith("p") || (flag === "y" && certificateHash))
    throw violation("SCRAM channel binding negotiation error");
  const binding = Buffer.concat([Buffer.from(header), ...(isBound && certificateHash ? [certificateHash] : [])]);
  const nonce = clientNonce + ownNonce;
  const text = `r=${nonce},s=${salt.toString("base64")},i=${iterations}`;
  const check = (response: string): string | null => {
    const [, unsigned, givenBinding, givenNonce, proof] = CLIENT_FINAL.exec(response) ?? [];
    if (givenNonce !== nonce) throw violation("malformed SCRAM message");
    if (givenBinding !== binding.toString("base64")) throw violation("SCRAM channel binding check failed");
    const signed = `${bare},${text},${unsigned}`;
    const signature = hmac(storedKey, signed);
    const clientKey = Buffer.from(Buffer.from(proof, "base64").map((byte, i) => byte ^ signature[i]));
    return timingSafeEqual(sha256(clientKey), storedKey) ? `v=${hmac(serverKey, signed).toString("base64")}` : null;
  };
  return { text, check };
}
