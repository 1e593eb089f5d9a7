// The last step for an assembly that we build: its identity, its slot and its signature.
import { readBytes } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import { PublicKey } from "../keys/public-key.js";
import { requireSigner, type Signer } from "../keys/signer.js";
import type { AssemblyBuilder } from "../metadata/builder.js";
import { type AssemblyName, HAS_PUBLIC_KEY } from "../metadata/manifest.js";
import { nameColumns } from "../metadata/references.js";
import { type Token, tokenFor } from "../metadata/tokens.js";
import { withChecksum } from "../pe/checksum.js";
import type { ImageOptions } from "../pe/new-image.js";
import { readManifestModule } from "./assembly.js";
import { sign } from "./sign.js";
import { signingKeyOf } from "./signing-key.js";

export interface NamingOptions {
  /** Without one the assembly is unsigned. A public key will do for `delaySign` and `publicSign`. */
  readonly key?: Signer | PublicKey | undefined;
  /** Leaves the slot empty, for `sn -R`. */
  readonly delaySign?: boolean | undefined;
  /** Leaves the slot empty, and marks the assembly as signed. */
  readonly publicSign?: boolean | undefined;
}

/** @internal */
export interface NewManifest extends AssemblyName {
  readonly flags: number;
  readonly algorithmId: number;
}

/** @internal The parent of an assembly's attributes. */
export const THE_ASSEMBLY: Token<"Assembly"> = tokenFor("Assembly", 1);

/** @internal */
export function publicKeyOf({ key }: NamingOptions): PublicKey | undefined {
  if (key === undefined || key instanceof PublicKey) return key;
  requireSigner(key);
  return key.publicKey;
}

/** @internal */
export function requireSigningWay({ key, delaySign, publicSign }: NamingOptions): void {
  if (delaySign && publicSign)
    throw new StrongNameError("invalid-argument", "It cannot be both delay-signed and public-signed.", "Choose one.");
  if (publicSign && !key) throw new StrongNameError("key-needed", "Public signing needs a key.", "Name one.");
  if (key instanceof PublicKey && !delaySign && !publicSign) {
    const fix = "Give the key pair, or add /delaysign or /publicsign.";
    throw new StrongNameError("key-pair-needed", "The key is only a public key, which cannot sign.", fix);
  }
}

/** @internal */
export async function finishAssembly(
  builder: AssemblyBuilder,
  manifest: NewManifest,
  image: ImageOptions,
  naming: NamingOptions,
): Promise<Uint8Array> {
  const key = publicKeyOf(naming);
  builder.add("Assembly", {
    ...nameColumns(manifest),
    HashAlgId: manifest.algorithmId,
    Flags: (manifest.flags & ~HAS_PUBLIC_KEY) | (key ? HAS_PUBLIC_KEY : 0),
    PublicKey: key?.toBytes(),
  });
  if (!key) return readBytes(withChecksum(builder.write(image)));

  const options = { ...image, slotSize: key.bits / 8, isPublicSigned: naming.publicSign ?? false };
  let file = builder.write(options);
  // The ECMA placeholder and an enhanced name are signed by another key than their own.
  const slotSize = signingKeyOf(readManifestModule(file)).rsa.modulus.length;
  if (slotSize !== options.slotSize) file = builder.write({ ...options, slotSize });
  const isLeftEmpty = naming.delaySign || naming.publicSign;
  return readBytes(isLeftEmpty ? withChecksum(file) : (await sign(file, naming.key as Signer)).file);
}
