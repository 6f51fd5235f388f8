import { pbkdf2Sync } from "node:crypto";
import { expect, test } from "vitest";
import { hmac, readVerifier, sha256, verifierOf } from "../../src/engine/passwords.ts";
import { challenge } from "./scram.ts";

const mechanism = "SCRAM-SHA-256";

function keysOf(password: string, salt: Buffer) {
  const salted = pbkdf2Sync(password, salt, 4096, 32, "sha256");
  return {
    iterations: 4096,
    salt,
    storedKey: sha256(hmac(salted, "Client Key")),
    serverKey: hmac(salted, "Server Key"),
  };
}

test("agrees with the example of RFC 7677", () => {
  const verifier = keysOf("pencil", Buffer.from("W22ZaJ0SNY7soEsUEjb6gQ==", "base64"));
  const [first, second] = ["rOprNGfwEbeRWgbNEkqO", "%hvYDpWUa2RaTCAfuxFIlj)hNlF$k0"];
  const { check } = challenge(`n,,n=user,r=${first}`, { user: "user", verifier, mechanism, nonce: second });
  const response = `c=biws,r=${first}${second},p=dHzbZapWIk4jUhN+Ute9ytag9zjfMHgsqmmiz7AndVQ=`;
  expect(check(response)).toBe("v=6rriTRBi23WpRR/wtup+mMhUZUn/dB5nLTJRsjl95G4=");
  expect(check(response.replace("p=d", "p=e"))).toBeNull();
  expect(() => check(response.replace("r=r", "r=s"))).toThrow("malformed");
  expect(() => check(response.replace("biws", "eSws"))).toThrow("channel binding");
});

test("an unknown user's salt does not give it away by changing", () => {
  const salt = (user: string) => /s=([^,]*)/.exec(challenge("n,,n=,r=a", { user, mechanism, nonce: "b" }).text)?.[1];
  expect(salt("a")).toBe(salt("a"));
  expect(salt("a")).not.toBe(salt("b"));
});

test("a client that was kept from seeing our offer to bind is refused", () => {
  const attempt = { user: "a", mechanism, certificateHash: Buffer.alloc(32) };
  expect(() => challenge("y,,n=,r=a", attempt)).toThrow("channel binding");
});

test("a password is normalised as clients do it, and a verifier is kept as it is", async () => {
  const text = await verifierOf("\u2168\u00ad");
  const verifier = readVerifier(text);
  expect(verifier).toEqual(keysOf("IX", verifier?.salt as Buffer));
  expect(await verifierOf(text)).toBe(text);
});
