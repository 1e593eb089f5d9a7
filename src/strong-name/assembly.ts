import { type ByteSource, overlap } from "../base/byte-source.js";
import { equalBytes } from "../base/bytes.js";
import { toHex } from "../base/encodings.js";
import { hasCode, malformed, StrongNameError } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { isPrivateKeyBlob } from "../keys/key-blob.js";
import { PUBLIC_KEY_HEADER_SIZE, PublicKey, tokenOf } from "../keys/public-key.js";
import { type AssemblyDefinition, type AssemblyReference, readDefinition } from "../metadata/manifest.js";
import { type ManagedCode, type Module, readModule } from "../metadata/module.js";
import { stateError } from "./findings.js";

/** An assembly in any wrapping. */
export interface Named extends ManagedCode {
  readonly definition: AssemblyDefinition;
}

export interface Assembly extends Module {
  readonly definition: AssemblyDefinition;
}

export interface SignableAssembly extends Assembly {
  /** Where the signature goes. */
  readonly slot: Region;
}

/** The assembly, or what the file is instead. */
export function readAssembly(source: ByteSource): Assembly | "native" | "module" {
  const module = readModule(source);
  if (!module) return "native";
  const definition = readDefinition(module.metadata);
  return definition ? { ...module, definition } : "module";
}

/** Refuses all but an assembly. */
export function readManifestModule(source: ByteSource): Assembly {
  const assembly = readAssembly(source);
  if (typeof assembly === "string") throw stateError("not-strong-named", assembly);
  return assembly;
}

/** Refuses all but an assembly with a public key. */
export function readNamedAssembly(source: ByteSource): Assembly {
  const assembly = readManifestModule(source);
  if (assembly.definition.publicKey.length === 0) throw stateError("not-strong-named", "unsigned");
  return assembly;
}

/** Refuses all but an assembly with a public key and a slot. */
export function readSignableAssembly(source: ByteSource): SignableAssembly {
  const assembly = readNamedAssembly(source);
  const slot = signatureSlot(assembly);
  if (!slot) throw stateError("not-strong-named", "no-signature-slot");
  return { ...assembly, slot };
}

export function signatureSlot({ image, cliHeader }: Module): Region | undefined {
  if (!cliHeader.strongNameSignature) return undefined;
  const slot = image.regionAt("the signature slot", cliHeader.strongNameSignature);
  // The slot is left out of the hash and overwritten by signing, so nothing that matters may lie in it.
  const resources = cliHeader.resources && { offset: cliHeader.resources.rva, size: cliHeader.resources.size };
  const isOverResources =
    resources && overlap(resources, { offset: cliHeader.strongNameSignature.rva, size: slot.size });
  if (overlap(slot, cliHeader.region) || overlap(slot, cliHeader.metadata) || isOverResources) {
    throw malformed("Its signature slot overlaps its CLI header, its metadata or its resources.");
  }
  return slot;
}

/** The files of a set have only a few keys among them. */
const recentKeys: { blob: Uint8Array; key: PublicKey }[] = [];
const MAX_RECENT_KEYS = 8;

/** The key that gives the assembly its token. */
export function identityKey({ definition: { publicKey } }: Named): PublicKey {
  if (isPrivateKeyBlob(publicKey) || isPrivateKeyBlob(publicKey.subarray(PUBLIC_KEY_HEADER_SIZE))) {
    throw new StrongNameError(
      "leaked-private-key",
      "It holds the private key where the public key belongs, so that key has leaked to everyone who has the file.",
      "Replace the key, and build with a compiler that does not have this fault.",
    );
  }
  try {
    const known = recentKeys.find(({ blob }) => equalBytes(blob, publicKey))?.key;
    if (known) return known;
    const key = PublicKey.fromBlob(publicKey);
    if (recentKeys.push({ blob: publicKey, key }) > MAX_RECENT_KEYS) recentKeys.shift();
    return key;
  } catch (cause) {
    if (!hasCode(cause, "bad-key")) throw cause;
    const reason = `The key in its manifest cannot be used. ${cause.reason}`;
    throw new StrongNameError("bad-assembly-key", reason, "Get a clean copy, or build it again with a sound key.", {
      cause,
    });
  }
}

/** Null where there is none. */
export function identityToken({ definition: { publicKey } }: Named): string | null {
  return publicKey.length > 0 ? tokenOf(publicKey) : null;
}

export function referenceToken({ keyOrToken, hasWholeKey }: AssemblyReference): string | null {
  if (keyOrToken.length === 0) return null;
  return hasWholeKey ? tokenOf(keyOrToken) : toHex(keyOrToken);
}
