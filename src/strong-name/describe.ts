// An assembly's manifest as plain data.
import type { ByteSource } from "../base/byte-source.js";
import { toHex } from "../base/encodings.js";
import { hasCode } from "../base/errors.js";
import type { HashName } from "../crypto/hash.js";
import { PublicKey } from "../keys/public-key.js";
import { wellKnownKey } from "../keys/well-known.js";
import { assemblyAttributeTexts, FRIEND_ATTRIBUTE, TARGET_FRAMEWORK_ATTRIBUTE } from "../metadata/attributes.js";
import { readDefinition, readMemberFiles, readReferences, readResources } from "../metadata/manifest.js";
import { type ManagedCode, readModule } from "../metadata/module.js";
import { PeImage } from "../pe/image.js";
import { isMixedMode, platformOf } from "../pe/platform.js";
import { referenceToken } from "./assembly.js";
import { readEnhancedName } from "./enhanced-name.js";
import { readOtherFormat } from "./other-formats.js";

export interface KeyDescription {
  readonly token: string;
  /** Zero for the ECMA placeholder. */
  readonly bits: number;
  readonly hash: HashName;
  /** In hex. */
  readonly publicKey: string;
  /** Such as "Microsoft". */
  readonly wellKnown: string | null;
}

export interface Manifest {
  /** Null where there is none, or it cannot be read. */
  readonly key: KeyDescription | null;
  /** The key that signs, under an enhanced strong name. */
  readonly signatureKey: KeyDescription | null;
  readonly runtimeVersion: string;
  readonly targetFramework: string | null;
  readonly readyToRun: boolean;
  readonly mixedMode: boolean;
  readonly references: readonly {
    readonly name: string;
    readonly version: string;
    readonly culture: string;
    readonly token: string | null;
    readonly wellKnown: string | null;
  }[];
  /** The arguments of InternalsVisibleTo. */
  readonly friends: readonly string[];
  readonly memberFiles: readonly { readonly name: string; readonly hash: string; readonly module: boolean }[];
  /** The size is null for a resource in another file. */
  readonly resources: readonly { readonly name: string; readonly public: boolean; readonly size: number | null }[];
}

/** @internal The manifest is null for a native file. */
export function describe(source: ByteSource): { platform: string; manifest: Manifest | null } {
  const other = readOtherFormat(source);
  if (other) return { platform: other.platform, manifest: other.webcil ? describeModule(other.webcil) : null };
  const module = readModule(source);
  const platform = platformOf(module?.image ?? new PeImage(source), module?.cliHeader);
  return { platform, manifest: module ? describeModule(module) : null };
}

function describeModule(module: ManagedCode): Manifest {
  const { metadata, cliHeader } = module;
  const keyBlob = readDefinition(metadata)?.publicKey;
  return {
    key: describeKey(() => (keyBlob?.length ? PublicKey.fromBlob(keyBlob) : undefined)),
    signatureKey: describeKey(() => readEnhancedName(metadata)?.signatureKey),
    runtimeVersion: metadata.runtimeVersion(),
    targetFramework: assemblyAttributeTexts(metadata, TARGET_FRAMEWORK_ATTRIBUTE)[0] ?? null,
    readyToRun: cliHeader.managedNativeHeader !== undefined,
    mixedMode: isMixedMode(cliHeader),
    references: readReferences(metadata).map((reference) => {
      const { name, version, culture } = reference;
      const token = referenceToken(reference);
      return { name, version, culture, token, wellKnown: wellKnownKey(token ?? "")?.name ?? null };
    }),
    friends: assemblyAttributeTexts(metadata, FRIEND_ATTRIBUTE),
    memberFiles: readMemberFiles(metadata).map(({ name, hash, hasMetadata }) => ({
      name,
      hash: toHex(hash),
      module: hasMetadata,
    })),
    resources: readResources(module).map(({ name, isPublic, content }) => ({
      name,
      public: isPublic,
      size: content?.size ?? null,
    })),
  };
}

/** A blob that is not a public key is never shown: it may be a private one. */
function describeKey(read: () => PublicKey | undefined): KeyDescription | null {
  try {
    const key = read();
    if (!key) return null;
    const { token, bits, hash } = key;
    return { token, bits, hash, publicKey: toHex(key.toBytes()), wellKnown: wellKnownKey(token)?.name ?? null };
  } catch (error) {
    if (hasCode(error, "bad-key", "bad-counter-signature")) return null;
    throw error;
  }
}
