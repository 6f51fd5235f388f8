import { generateKeyPairSync, sign } from "node:crypto";

function element(tag: number, ...parts: (Buffer | string)[]): Buffer {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.of(tag, ...size), body]);
}

const sequence = (...parts: Buffer[]): Buffer => element(0x30, ...parts);
const identifier = (hex: string): Buffer => element(0x06, Buffer.from(hex, "hex"));

/** A new self-signed certificate for localhost, signed by ECDSA with SHA-384, so that no key need be kept in the tree. */
export function selfSigned(): { cert: Buffer; key: Buffer } {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const algorithm = sequence(identifier("2a8648ce3d040303"));
  const name = sequence(element(0x31, sequence(identifier("550403"), element(0x0c, "localhost"))));
  const validity = sequence(element(0x17, "200101000000Z"), element(0x18, "99991231235959Z"));
  const signed = sequence(
    element(0x02, "\x01"),
    algorithm,
    name,
    validity,
    name,
    publicKey.export({ type: "spki", format: "der" }),
  );
  const der = sequence(signed, algorithm, element(0x03, "\0", sign("sha384", signed, privateKey)));
  const lines = der.toString("base64").replace(/.{1,64}/g, "$&\n");
  return {
    cert: Buffer.from(`-----BEGIN CERTIFICATE-----\n${lines}-----END CERTIFICATE-----\n`),
    key: Buffer.from(privateKey.export({ type: "pkcs8", format: "pem" })),
  };
}
