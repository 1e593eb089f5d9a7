// Certificates and revocation lists as RFC 5280 has them, signed by node:crypto.
import { constants, createHash, createPrivateKey, createPublicKey, generateKeyPairSync, sign } from "node:crypto";
import { der, generalizedTime, integer, NULL, octets, oid, sequence, set, TRUE, tagged, time } from "./der.js";
import { fixture } from "./fixtures.js";

const TYPES = {
  CN: "2.5.4.3",
  C: "2.5.4.6",
  ST: "2.5.4.8",
  O: "2.5.4.10",
  OU: "2.5.4.11",
  E: "1.2.840.113549.1.9.1",
  postalCode: "2.5.4.17",
  jurisdictionC: "1.3.6.1.4.1.311.60.2.1.3",
};
export const PURPOSES = { code: "1.3.6.1.5.5.7.3.3", time: "1.3.6.1.5.5.7.3.8", lifetime: "1.3.6.1.4.1.311.10.3.13" };
export const HASHES = { sha1: "1.3.14.3.2.26", sha256: "2.16.840.1.101.3.4.2.1", "sha3-256": "2.16.840.1.101.3.4.2.8" };
const SCHEMES = {
  rsa: {
    sha1: "1.2.840.113549.1.1.5",
    sha256: "1.2.840.113549.1.1.11",
    "sha3-256": "2.16.840.1.101.3.4.3.14",
    pss: "1.2.840.113549.1.1.10",
  },
  ec: { sha1: "1.2.840.10045.4.1", sha256: "1.2.840.10045.4.3.2" },
};

/** A common name, or pairs from the most general. `tag` is the kind of string. */
export function nameOf(name, tag = 12) {
  const pairs = typeof name === "string" ? [["CN", name]] : name;
  return sequence(pairs.map(([type, value]) => set(sequence(oid(TYPES[type]), der(type === "E" ? 22 : tag, value)))));
}

export const extension = (id, value, isCritical) => sequence(oid(id), isCritical && TRUE, octets(value));
export const authority = (pathLength) =>
  extension("2.5.29.19", sequence(TRUE, pathLength >= 0 && integer(pathLength)), true);
export const purposes = (...names) => extension("2.5.29.37", sequence(names.map((name) => oid(PURPOSES[name]))));
export const general = {
  email: (text) => der(0x81, text),
  dns: (text) => der(0x82, text),
  directory: (name) => tagged(4, nameOf(name)),
  uri: (text) => der(0x86, text),
  ip: (...bytes) => der(0x87, Buffer.of(...bytes)),
  other: () => tagged(0, oid("1.2.3"), tagged(0, NULL)),
};

export const digest = (hash, bytes) => createHash(hash).update(bytes).digest();
export const schemeOf = (key, scheme) =>
  sequence(
    oid(SCHEMES[key.asymmetricKeyType][scheme]),
    key.asymmetricKeyType === "rsa" && (scheme === "pss" ? sequence() : NULL),
  );
export const signatureOf = (bytes, key, scheme) =>
  scheme === "pss"
    ? sign("sha256", bytes, { key, padding: constants.RSA_PKCS1_PSS_PADDING })
    : sign(scheme, bytes, key);
const signed = (body, key, scheme) =>
  sequence(body, schemeOf(key, scheme), der(3, Buffer.of(0), signatureOf(body, key, scheme)));

/** Making an RSA key takes too long, so those of the fixtures serve. */
export const rsaKey = (name) => createPrivateKey(fixture(`pki/${name}.key`));
let serials = 0x7e;

/** With no issuer it is self-signed. Its `chain` runs from itself to the root. */
export function certificate(name, issuer, extensions = [], options = {}) {
  const { key = generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey, scheme = "sha256" } = options;
  const { from = "2020-01-01", until = "2120-01-01", subject = nameOf(name) } = options;
  const by = issuer ?? { key, subject, chain: [] };
  const serial = integer(serials++);
  const keyId = extension(
    "2.5.29.14",
    octets(digest("sha1", createPublicKey(key).export({ type: "spki", format: "der" }))),
  );
  const body = sequence(
    tagged(0, integer(2)),
    serial,
    schemeOf(by.key, scheme),
    options.issuerName ?? by.subject,
    sequence(time(from), time(until)),
    subject,
    createPublicKey(key).export({ type: "spki", format: "der" }),
    tagged(3, sequence(keyId, extensions)),
  );
  const bytes = signed(body, by.key, scheme);
  return { der: bytes, key, subject, serial, issuerName: by.subject, chain: [bytes, ...by.chain] };
}

export const REASONS = { keyCompromise: 1, superseded: 4, hold: 6, removed: 8 };

/** An entry is [certificate, { on, reason, invalidSince, extensions }]. */
export function revocationList(
  issuer,
  entries = [],
  { from = "2025-01-01", until = "2120-01-01", key = issuer.key, extensions } = {},
) {
  const entryOf = ([{ serial }, { on = "2024-01-01", reason, invalidSince, extensions: more } = {}]) => {
    const details = [
      reason && extension("2.5.29.21", integer(reason, 10)),
      invalidSince && extension("2.5.29.24", generalizedTime(invalidSince)),
      more,
    ];
    return sequence(serial, time(on), details.some(Boolean) && sequence(details));
  };
  const body = sequence(
    integer(1),
    schemeOf(key, "sha256"),
    issuer.subject,
    time(from),
    time(until),
    entries.length > 0 && sequence(entries.map(entryOf)),
    extensions && tagged(0, sequence(extensions)),
  );
  return signed(body, key, "sha256");
}

export const pem = (label, ...ders) =>
  ders
    .map(
      (bytes) =>
        `-----BEGIN ${label}-----\n${bytes.toString("base64").replace(/.{64}(?=.)/g, "$&\n")}\n-----END ${label}-----\n`,
    )
    .join("");
