import { type ByteSource, patched } from "../base/byte-source.js";
import { equalBytes, reversed } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { digestInfoOf } from "../crypto/pkcs1.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { rsaOf, sameRsaKey } from "../keys/public-key.js";
import { checkedSignature, keyPairNeeded, type Signer } from "../keys/signer.js";
import { withChecksum } from "../pe/checksum.js";
import { cliHeaderPatch, isFlaggedSigned, STRONG_NAME_SIGNED } from "../pe/cli-header.js";
import { identityKey, readSignableAssembly, type SignableAssembly } from "./assembly.js";
import { strongNameDigest } from "./signed-ranges.js";
import { type SigningKey, signingKeyOf } from "./signing-key.js";
import { isSignedBy } from "./verify.js";

export interface Signed {
  /** A view of the original with the changes laid over it. */
  readonly file: ByteSource;
  readonly breaksAuthenticode: boolean;
  /** Whether a copy of `file` bears the signature that it should. */
  verifies(copy: ByteSource): boolean;
}

/** Fills the slot of an assembly that already has the signer's public key. It never changes an identity. */
export async function sign(source: ByteSource, signer: Signer): Promise<Signed> {
  if (typeof signer.sign !== "function") throw keyPairNeeded();
  const original = readSignableAssembly(source);
  const key = signingKeyOf(original);
  requireMatch(original, key, signer);
  requireSlotFor(original, key.rsa);

  const flagged = withSignedFlag(original);
  const signature = await checkedSignature(signer, digestInfoOf(key.hash, strongNameDigest(flagged, key.hash)));
  const slotBytes = reversed(signature);
  const isUnchanged = isFlaggedSigned(original.cliHeader) && equalBytes(slotBytes, original.slot.bytes());
  return {
    file: withChecksum(patched(flagged.image.source, [{ offset: flagged.slot.offset, bytes: slotBytes }])),
    breaksAuthenticode: !isUnchanged && original.image.directory("certificates") !== undefined,
    verifies: (copy) => isSignedBy(readSignableAssembly(copy), key.rsa, key.hash),
  };
}

/** The flag is hashed, so it is set first. */
function withSignedFlag({ image, cliHeader }: SignableAssembly): SignableAssembly {
  return readSignableAssembly(
    patched(image.source, [cliHeaderPatch(cliHeader, "flags", cliHeader.flags | STRONG_NAME_SIGNED)]),
  );
}

function requireMatch(assembly: SignableAssembly, key: SigningKey, { publicKey }: Signer): void {
  if (sameRsaKey(key.rsa, rsaOf(publicKey))) return;
  const given = publicKey.withHash(key.hash).token;
  const { token } = identityKey(assembly);
  const [reason, fix] = key.isEnhanced
    ? [
        `It has an enhanced strong name with the signature key ${key.token}`,
        "Use the signature pair, not the identity pair.",
      ]
    : [
        `It was built for the key with token ${token}`,
        "Use the pair that it was built for: signing never changes an assembly's key.",
      ];
  throw new StrongNameError("key-mismatch", `${reason}, but the key given has token ${given}.`, fix);
}

function requireSlotFor({ slot }: SignableAssembly, key: RsaPublicKey): void {
  if (slot.size === key.modulus.length) return;
  throw new StrongNameError(
    "signature-size-mismatch",
    `Its signature slot has ${slot.size} bytes, but a ${key.modulus.length * 8}-bit key needs ${key.modulus.length}.`,
    "Build it again with this key. Compilers reserve at least 128 bytes, so use a key of 1024 bits or more.",
  );
}
