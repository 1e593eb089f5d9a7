// Keys and certificates in DER that need no password: PKCS#1, PKCS#8, SEC 1, SubjectPublicKeyInfo and X.509.
import { PrivateKeyInfo } from "@peculiar/asn1-pkcs8";
import { id_RSASSA_PSS, id_rsaEncryption, RSAPrivateKey, RSAPublicKey } from "@peculiar/asn1-rsa";
import { Certificate, SubjectPublicKeyInfo } from "@peculiar/asn1-x509";
import { type AsnType, ObjectIdentifier } from "asn1js";
import { childrenOf, DerError, decodeDer, octetsOf, parseDer } from "../../crypto/der.js";
import { damagedKey } from "../key-blob.js";
import { holdingPrivateKey, holdingPublicKey, type KeyFile, notRsa, type OtherKey } from "../key-file.js";
import type { KeyPair } from "../key-pair.js";
import type { PublicKey } from "../public-key.js";
import { keyPairFromNumbers, publicKeyFromNumbers } from "../rsa-numbers.js";

export const EC_PUBLIC_KEY = "1.2.840.10045.2.1";
const RSA_ALGORITHMS: readonly string[] = [id_rsaEncryption, id_RSASSA_PSS];
const OTHER_ALGORITHMS: Readonly<Record<string, string>> = {
  [EC_PUBLIC_KEY]: "EC",
  "1.2.840.10040.4.1": "DSA",
  "1.3.101.112": "Ed25519",
  "1.3.101.113": "Ed448",
};
const TAG_NAMES: Readonly<Record<number, string>> = { 2: "integer", 3: "bits", 4: "octets", 16: "sequence" };

/** The types of a sequence's members, which are enough to tell the forms apart. */
export function shapeOf(element: AsnType): string {
  return childrenOf(element)
    .map(({ idBlock }) => (idBlock.tagClass === 1 && TAG_NAMES[idBlock.tagNumber]) || "other")
    .join(" ");
}

/** Undefined for a structure that is none of them. */
export function openPlainDer(element: AsnType): KeyFile | undefined {
  const shape = shapeOf(element);
  if (shape.startsWith("integer sequence octets")) return holdingPrivateKey("PKCS#8", readPkcs8(element));
  if (shape.startsWith("integer octets")) return holdingPrivateKey("SEC 1", readEcKey(element));
  if (/^(integer ?){9}/.test(shape)) return holdingPrivateKey("PKCS#1", readPkcs1(element));
  if (/^(integer ?){6}$/.test(shape)) return holdingPrivateKey("DSA", { algorithm: "DSA" });
  if (shape === "integer integer") return holdingPublicKey("PKCS#1", readPkcs1PublicKey(element));
  if (shape === "sequence bits") {
    const key = parseDer(element, SubjectPublicKeyInfo);
    const ecPoint = key.algorithm.algorithm === EC_PUBLIC_KEY ? new Uint8Array(key.subjectPublicKey) : undefined;
    return { form: "SPKI", privateKeys: [], publicKey: () => rsaKeyOf(key), ecPoint, certificates: [] };
  }
  if (shape !== "sequence sequence bits") return undefined;
  const { subjectPublicKeyInfo } = parseDer(element, Certificate).tbsCertificate;
  const certificates = [element.valueBeforeDecodeView];
  return { form: "certificate", privateKeys: [], publicKey: () => rsaKeyOf(subjectPublicKeyInfo), certificates };
}

export function rsaKeyOf({ algorithm: { algorithm }, subjectPublicKey }: SubjectPublicKeyInfo): PublicKey {
  if (!RSA_ALGORITHMS.includes(algorithm)) throw notRsa(OTHER_ALGORITHMS[algorithm] ?? algorithm);
  try {
    return readPkcs1PublicKey(decodeDer(subjectPublicKey));
  } catch (error) {
    throw error instanceof DerError ? damagedKey("Its RSA key is damaged.") : error;
  }
}

function readPkcs8(element: AsnType): KeyPair | OtherKey {
  const { privateKeyAlgorithm, privateKey } = parseDer(element, PrivateKeyInfo);
  const { algorithm, parameters } = privateKeyAlgorithm;
  if (RSA_ALGORITHMS.includes(algorithm)) return readPkcs1(decodeDer(privateKey.buffer));
  if (algorithm === EC_PUBLIC_KEY && parameters) return readEcKey(decodeDer(privateKey.buffer), decodeDer(parameters));
  return { algorithm: OTHER_ALGORITHMS[algorithm] ?? algorithm };
}

/** RFC 5915. Outside PKCS#8 the key names its own curve. */
function readEcKey(element: AsnType, outerCurve?: AsnType): OtherKey {
  const [, secret, parameters] = childrenOf(element);
  const curve = outerCurve ?? childrenOf(parameters)[0];
  if (!(curve instanceof ObjectIdentifier)) return { algorithm: "EC" };
  return { algorithm: "EC", ec: { curve: curve.getValue(), secret: octetsOf(secret) } };
}

function readPkcs1(element: AsnType): KeyPair {
  const key = parseDer(element, RSAPrivateKey);
  if (key.version !== 0) throw notRsa("RSA with more than two primes");
  const bytes = (number: ArrayBuffer): Uint8Array => new Uint8Array(number);
  return keyPairFromNumbers({
    n: bytes(key.modulus),
    e: bytes(key.publicExponent),
    p: bytes(key.prime1),
    q: bytes(key.prime2),
    dp: bytes(key.exponent1),
    dq: bytes(key.exponent2),
    qInverse: bytes(key.coefficient),
    d: bytes(key.privateExponent),
  });
}

function readPkcs1PublicKey(element: AsnType): PublicKey {
  const { modulus, publicExponent } = parseDer(element, RSAPublicKey);
  return publicKeyFromNumbers(new Uint8Array(modulus), new Uint8Array(publicExponent));
}
