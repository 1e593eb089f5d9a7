import type { ByteSource } from "../base/byte-source.js";
import { chunksOf, slice } from "../base/byte-source.js";
import { isAllZero, reversed } from "../base/bytes.js";
import { hasCode } from "../base/errors.js";
import type { HashName } from "../crypto/hash.js";
import { digestInfoOf, pkcs1Verify } from "../crypto/pkcs1.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { rsaOf, tokenOf } from "../keys/public-key.js";
import { wellKnownKey } from "../keys/well-known.js";
import { isFlaggedSigned } from "../pe/cli-header.js";
import { type Assembly, readAssembly, type SignableAssembly, signatureSlot } from "./assembly.js";
import {
  type ExplainedState,
  errorFinding,
  type Finding,
  STALE_READY_TO_RUN,
  type State,
  stateFinding,
} from "./findings.js";
import { strongNameDigest } from "./signed-ranges.js";
import { type KeyMap, type SigningKey, signingKeyOf } from "./signing-key.js";
import { entryName, findSkipEntry, type SkipList } from "./skip-list.js";

export interface VerifyOptions {
  /** Verifies assemblies that have one of these tokens with another key, as for the ECMA key or Mono's libraries. */
  readonly keyMap?: KeyMap;
  /** @internal */
  readonly skipList?: SkipList;
}

export interface Verification {
  readonly state: State;
  /** True if there are no problems. */
  readonly ok: boolean;
  /** Null, like the next three, where the file has none. */
  readonly name: string | null;
  readonly version: string | null;
  readonly culture: string | null;
  readonly token: string | null;
  readonly problems: readonly Finding[];
  /** What is worth knowing but does not fail. */
  readonly notes: readonly Finding[];
}

type Verdict = Pick<Verification, "state" | "problems" | "notes">;

/** @internal Every file gets a state. Only a failure to read it is thrown. */
export function verify(source: ByteSource, options: VerifyOptions = {}): Verification {
  let assembly: Assembly | undefined;
  try {
    const file = readAssembly(source);
    if (typeof file === "string") return report(failed(file));
    assembly = file;
    return report(judge(assembly, options), assembly);
  } catch (error) {
    const isBadKey = hasCode(error, "bad-assembly-key", "leaked-private-key", "bad-counter-signature");
    if (!isBadKey && !hasCode(error, "malformed")) throw error;
    return report({ state: isBadKey ? "invalid" : "malformed", problems: [errorFinding(error)], notes: [] }, assembly);
  }
}

function judge(file: Assembly, { keyMap, skipList }: VerifyOptions): Verdict {
  if (file.definition.publicKey.length === 0) return failed("unsigned");
  const key = signingKeyOf(file, keyMap);
  const slot = signatureSlot(file);
  if (!slot) return failed("no-signature-slot");

  const assembly = { ...file, slot };
  if (isSignedBy(assembly, key.rsa, key.hash)) return { state: "valid", problems: [], notes: keyNotes(key) };
  const isEmpty = hasEmptySlot(assembly);
  // A file that claims to be signed is never excused: that would pass an altered one.
  if (isFlaggedSigned(assembly.cliHeader)) {
    if (isEmpty) return failed("public-signed");
    return assembly.cliHeader.managedNativeHeader
      ? { ...failed("invalid"), problems: [STALE_READY_TO_RUN] }
      : failed("invalid");
  }

  const state = isEmpty ? "delay-signed" : "test-signed";
  const excuse = skipList && skipListExcuse(assembly, key, skipList);
  return excuse ? { state, problems: [], notes: [excuse] } : failed(state);
}

/** @internal */
export function isSignedBy(assembly: SignableAssembly, key: RsaPublicKey, hash: HashName): boolean {
  if (assembly.slot.size !== key.modulus.length || hasEmptySlot(assembly)) return false;
  return pkcs1Verify(key, digestInfoOf(hash, strongNameDigest(assembly, hash)), reversed(assembly.slot.bytes()));
}

function hasEmptySlot({ image, slot }: SignableAssembly): boolean {
  for (const chunk of chunksOf(slice(image.source, slot))) if (!isAllZero(chunk)) return false;
  return true;
}

function skipListExcuse(assembly: SignableAssembly, key: SigningKey, skipList: SkipList): Finding | undefined {
  const { name, publicKey } = assembly.definition;
  const entry = findSkipEntry(skipList, { name, token: tokenOf(publicKey) });
  if (!entry || (entry.testKey && !isSignedBy(assembly, rsaOf(entry.testKey), key.hash))) return undefined;
  const how = entry.testKey ? "names the test key that signed it" : "skips its verification";
  const message = `It passes only because the skip list's entry '${entryName(entry)}' ${how}. It will fail on other machines.`;
  return { code: "skip-list", message };
}

function keyNotes({ token }: SigningKey): Finding[] {
  const known = wellKnownKey(token);
  if (!known?.privateKeyPublished) return [];
  const message = `The private half of the ${known.name} key is published, so this signature says nothing about who made the file.`;
  return [{ code: "published-key", message }];
}

function failed(state: ExplainedState): Verdict {
  return { state, problems: [stateFinding(state)], notes: [] };
}

function report({ state, problems, notes }: Verdict, assembly?: Assembly): Verification {
  const { name = null, version = null, culture = null, publicKey } = assembly?.definition ?? {};
  const token = publicKey?.length ? tokenOf(publicKey) : null;
  return { state, ok: problems.length === 0, name, version, culture, token, problems, notes };
}
