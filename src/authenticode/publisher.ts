// A certificate together with the means to sign as it.
import { equalBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import {
  CURVES,
  curveOf,
  ECDSA_OPTIONS,
  isSupportedKey,
  MIN_RSA_BITS,
  unsupportedKey,
  usableRsaKey,
} from "../certificates/algorithms.js";
import { Certificate } from "../certificates/certificate.js";
import { withIssuers } from "../certificates/chain.js";
import { DerError } from "../crypto/der.js";
import type { HashName } from "../crypto/hash.js";
import { digestInfoOf } from "../crypto/pkcs1.js";
import { damagedKey } from "../keys/key-blob.js";
import type { KeyFile, OtherKey } from "../keys/key-file.js";
import { KeyPair } from "../keys/key-pair.js";
import { type PublicKey, rsaOf, sameRsaKey } from "../keys/public-key.js";
import { privateKeyOf } from "../keys/read-key.js";

export interface Publisher {
  /** In DER: the signer's certificate first, and then any that may be its issuers. */
  readonly certificates: readonly Uint8Array[];
  /** For RSA, the PKCS#1 v1.5 signature of this digest. For ECDSA, the signature in DER or as r and s. */
  sign(digest: Uint8Array, hash: HashName): Uint8Array | Promise<Uint8Array>;
}

/** @internal Gets a DigestInfo for an RSA key, and the bare digest for ECDSA. */
export type RawSigner = (input: Uint8Array) => Uint8Array | Promise<Uint8Array>;

const ownKeys = new WeakMap<Publisher, KeyPair | OtherKey>();

/** @internal With `external`, the key file holds only the public key or its certificate. */
export function publisherOf(
  keyFile: KeyFile,
  moreCertificates: readonly Uint8Array[],
  external?: RawSigner,
): Publisher {
  const certificates = readCertificates([...keyFile.certificates, ...moreCertificates]);
  const privateKey = keyFile.privateKeys.length > 0 ? privateKeyOf(keyFile) : undefined;
  const sign = external ?? (privateKey && signerOf(privateKey));
  if (!sign) {
    throw new StrongNameError(
      "key-pair-needed",
      "It holds no private key.",
      "Give the PFX or the private key, or add --signer.",
    );
  }
  const isOwn = privateKey ? holds(privateKey) : holdsPublicHalf(keyFile);
  const own = certificates.find(isOwn);
  if (!own) {
    const reason =
      certificates.length === 0
        ? "No certificate comes with it."
        : `The certificate "${certificates[0]?.subject}" is not for this key.`;
    throw new StrongNameError("certificate-mismatch", reason, "Give the key's own certificate with --cert.");
  }
  if (!isSupportedKey(own.key)) throw unsupportedKey();
  const publisher: Publisher = {
    certificates: [own, ...certificates].map(({ der }) => der),
    sign: (digest, hash) => sign(curveOf(own.key) ? digest : digestInfoOf(hash, digest)),
  };
  if (!external && privateKey) ownKeys.set(publisher, privateKey);
  return publisher;
}

/** @internal Undefined where something outside this program signs. */
export function ownKeyOf(publisher: Publisher): KeyPair | OtherKey | undefined {
  return ownKeys.get(publisher);
}

/** @internal Its own certificate and those above it. Others that came along are left out. */
export function chainOf(publisher: Publisher): [Certificate, ...Certificate[]] {
  const [own, ...others] = readCertificates(publisher?.certificates ?? []);
  if (own) return [own, ...withIssuers(own, others).slice(1)];
  throw new StrongNameError(
    "invalid-argument",
    "The publisher has no certificate.",
    "Pass what await loadPublisher() gives.",
  );
}

function readCertificates(certificates: readonly Uint8Array[]): Certificate[] {
  try {
    return certificates.map((der) => Certificate.read(der));
  } catch (error) {
    throw error instanceof DerError ? damagedKey("A certificate cannot be read.") : error;
  }
}

function signerOf(key: KeyPair | OtherKey): RawSigner {
  if (key instanceof KeyPair) return (digestInfo) => key.sign(digestInfo);
  const { curve, secret } = ecKeyOf(key);
  return (digest) => curve.sign(digest, secret, ECDSA_OPTIONS);
}

function holds(key: KeyPair | OtherKey): (certificate: Certificate) => boolean {
  if (key instanceof KeyPair) return holdsRsa(key.publicKey);
  const { curve, secret } = ecKeyOf(key);
  return holdsPoint([true, false].map((isCompressed) => curve.getPublicKey(secret, isCompressed)));
}

function holdsPublicHalf({
  certificates: [first],
  publicKey,
  ecPoint,
}: KeyFile): (certificate: Certificate) => boolean {
  if (first) return ({ der }) => equalBytes(der, first);
  if (ecPoint) return holdsPoint([ecPoint]);
  return publicKey ? holdsRsa(publicKey()) : () => false;
}

function holdsRsa(publicKey: PublicKey): (certificate: Certificate) => boolean {
  if (publicKey.bits < MIN_RSA_BITS) throw unsupportedKey();
  return ({ key }) => {
    const rsa = usableRsaKey(key);
    return rsa !== undefined && sameRsaKey(rsa, rsaOf(publicKey));
  };
}

function holdsPoint(encodings: readonly Uint8Array[]): (certificate: Certificate) => boolean {
  return ({ key }) => encodings.some((point) => equalBytes(point, new Uint8Array(key.subjectPublicKey)));
}

function ecKeyOf({ ec }: OtherKey): { curve: NonNullable<ReturnType<typeof curveOf>>; secret: Uint8Array } {
  const curve = ec && CURVES.get(ec.curve);
  if (!curve) throw unsupportedKey();
  if (!curve.utils.isValidSecretKey(ec.secret)) throw damagedKey("The EC key is damaged.");
  return { curve, secret: ec.secret };
}
