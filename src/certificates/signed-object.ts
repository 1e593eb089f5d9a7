// The wrapping that a certificate and a revocation list share: a body, an algorithm and a signature (RFC 5280, 4.1.1).
import { AlgorithmIdentifier, type SubjectPublicKeyInfo } from "@peculiar/asn1-x509";
import { BitString } from "asn1js";
import { equalBytes } from "../base/bytes.js";
import { contentOf, DerError, decodeDer, parseDer, splitDer } from "../crypto/der.js";
import { type HashName, hashBytes } from "../crypto/hash.js";
import { hashOf, isSupportedKey, OIDS, verifiesDigest } from "./algorithms.js";

const SEQUENCE = 0x30;

export class SignedObject {
  /** Those of the body, not decoded yet. */
  readonly fields: readonly Uint8Array[];
  /** Undefined for one that sn does not check. */
  readonly hash: HashName | undefined;
  readonly isRsa: boolean;
  readonly #body: Uint8Array;
  /** Undefined unless it is whole bytes, as every sound one is. */
  readonly #signature: Uint8Array | undefined;
  readonly #verdicts = new WeakMap<SubjectPublicKeyInfo, boolean>();

  constructor(der: Uint8Array) {
    const [body, algorithm, signature, more] = splitDer(der);
    if (!body || !algorithm || !signature || more) throw new DerError();
    this.#body = body;
    this.fields = splitDer(body);
    const [inner, outer] = [this.fields.find(([tag]) => tag === SEQUENCE), decodeDer(algorithm)];
    const bits = decodeDer(signature);
    // The outer copy of the algorithm is not signed.
    if (!inner || !equalBytes(contentOf(decodeDer(inner)), contentOf(outer)) || !(bits instanceof BitString))
      throw new DerError();
    const identifier = parseDer(outer, AlgorithmIdentifier);
    this.hash = hashOf(identifier);
    this.isRsa = this.hash !== undefined && identifier.algorithm === OIDS[this.hash].rsa;
    this.#signature = contentOf(bits)[0] === 0 ? contentOf(bits).subarray(1) : undefined;
  }

  /** False if `isSignedBy` could not tell. */
  canBeCheckedWith(key: SubjectPublicKeyInfo): boolean {
    return this.hash !== undefined && isSupportedKey(key);
  }

  isSignedBy(key: SubjectPublicKeyInfo): boolean {
    const { hash } = this;
    if (!hash || !this.#signature) return false;
    const verdict = this.#verdicts.get(key) ?? verifiesDigest(key, hash, hashBytes(hash, this.#body), this.#signature);
    this.#verdicts.set(key, verdict);
    return verdict;
  }
}
