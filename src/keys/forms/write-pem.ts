import { bytesToNumberLE } from "@noble/curves/utils.js";
import { PrivateKey, PrivateKeyInfo } from "@peculiar/asn1-pkcs8";
import { rsaEncryption } from "@peculiar/asn1-rsa";
import { SubjectPublicKeyInfo } from "@peculiar/asn1-x509";
import { Integer, Sequence } from "asn1js";
import { toBase64 } from "../../base/encodings.js";
import { StrongNameError } from "../../base/errors.js";
import { encodeDer } from "../../crypto/der.js";
import { readPrivateKeyBlob } from "../key-blob.js";
import { KeyPair } from "../key-pair.js";
import { PublicKey, rsaOf } from "../public-key.js";
import type { Key } from "../read-key.js";

/** PKCS#8 for a pair and SubjectPublicKeyInfo for a public key, as OpenSSL writes them. */
export function toPem(key: Key): string {
  if (key instanceof KeyPair) {
    const { modulus, exponent, d, p, q, dp, dq, qInverse } = readPrivateKeyBlob(key.toBytes());
    const privateKey = new PrivateKey(integers(0, modulus, exponent, d, p, q, dp, dq, qInverse));
    return armoured("PRIVATE KEY", new PrivateKeyInfo({ privateKeyAlgorithm: rsaEncryption, privateKey }));
  }
  const rsa = rsaOf(key);
  if (PublicKey.fromRsa(rsa).token !== key.token) {
    const reason = `PEM cannot record that this key is for ${key.hash}, so its token would change.`;
    throw new StrongNameError("invalid-argument", reason, "Convert it to public or base64.");
  }
  const subjectPublicKey = integers(rsa.modulus, rsa.exponent);
  return armoured("PUBLIC KEY", new SubjectPublicKeyInfo({ algorithm: rsaEncryption, subjectPublicKey }));
}

function integers(...numbers: (number | Uint8Array)[]): ArrayBuffer {
  const values = numbers.map((number) => (typeof number === "number" ? BigInt(number) : bytesToNumberLE(number)));
  return new Sequence({ value: values.map((value) => Integer.fromBigInt(value)) }).toBER();
}

function armoured(label: string, structure: object): string {
  const lines = toBase64(encodeDer(structure)).match(/.{1,64}/g) ?? [];
  return [`-----BEGIN ${label}-----`, ...lines, `-----END ${label}-----`, ""].join("\n");
}
