import { fromBase64, fromHex, isHex, toBase64, toHex } from "../base/encodings.js";
import { HASHES } from "../crypto/hash.js";
import { PublicKey } from "../keys/public-key.js";
import type { DetachedDigest } from "../strong-name/detached.js";
import { readSmallFile } from "./small-file.js";
import { asOneOf, asText, decodeStored, encodeStored, type StoredFormat } from "./stores/versioned-json.js";

const FORMAT: StoredFormat<DetachedDigest> = {
  name: "digest file",
  version: 1,
  decode(fields) {
    const key = PublicKey.fromBlob(fromHex(asText(fields.publicKey, isHex)));
    const digest = asText(fields.digest, (text) => fromBase64(text).length === HASHES[key.hash].digestLength);
    return {
      assembly: asText(fields.assembly),
      key,
      role: asOneOf(fields.keyRole, ["identity", "signature", "ecma"]),
      digest: fromBase64(digest),
      signature: fields.signature === null ? undefined : fromBase64(asText(fields.signature)),
    };
  },
  encode: ({ assembly, key, role, digest, signature }) => ({
    assembly,
    publicKey: toHex(key.toBytes()),
    keyRole: role,
    hash: key.hash,
    digest: toBase64(digest),
    signature: signature ? toBase64(signature) : null,
  }),
};

export function readDigestFile(path: string): DetachedDigest {
  return decodeStored(readSmallFile(path), FORMAT, path);
}

export function encodeDigestFile(digest: DetachedDigest): Uint8Array {
  return encodeStored(digest, FORMAT);
}
