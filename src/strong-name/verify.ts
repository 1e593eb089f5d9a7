import { type ByteSource, isZeroFilled, slice } from "../base/byte-source.js";
import { reversed } from "../base/bytes.js";
import { hasCode, type StrongNameError } from "../base/errors.js";
import type { HashName } from "../crypto/hash.js";
import { digestInfoOf, pkcs1Verify } from "../crypto/pkcs1.js";
import type { RsaPublicKey } from "../crypto/rsa.js";
import { rsaOf, tokenOf } from "../keys/public-key.js";
import { wellKnownKey } from "../keys/well-known.js";
import { readDefinition } from "../metadata/manifest.js";
import type { ManagedCode } from "../metadata/module.js";
import { isFlaggedSigned } from "../pe/cli-header.js";
import {
  type Assembly,
  identityKey,
  identityToken,
  type Named,
  readAssembly,
  type SignableAssembly,
  signatureSlot,
} from "./assembly.js";
import {
  type ExplainedState,
  errorFinding,
  type Finding,
  STALE_READY_TO_RUN,
  type State,
  stateFinding,
} from "./findings.js";
import { memberProblems, type OpenSibling } from "./member-files.js";
import { readOtherFormat } from "./other-formats.js";
import { strongNameDigest, uncoveredRanges } from "./signed-ranges.js";
import { type KeyMap, type SigningKey, signingKeyOf } from "./signing-key.js";
import { bestSkipEntry, entryName, includesCaller, type SkipList } from "./skip-list.js";
import { hasEmptySlot, slotSizeError } from "./slot.js";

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

/** @internal */
export interface Examined {
  readonly result: Verification;
  /** Only one in a PE file, which can be signed. */
  readonly assembly?: Assembly;
  /** Or one in Blazor's format. */
  readonly webcil?: Named;
}

type Verdict = Pick<Verification, "state" | "problems" | "notes">;

/** @internal Every file gets a state. Only a failure to read it is thrown. */
export function verify(source: ByteSource, options: VerifyOptions = {}): Verification {
  return examine(source, options).result;
}

/** @internal */
export async function examineWithMembers(
  source: ByteSource,
  openSibling: OpenSibling,
  options: VerifyOptions,
): Promise<Examined> {
  const examined = examine(source, options);
  const { result, assembly } = examined;
  if (!assembly || result.token === null || result.state === "malformed") return examined;
  try {
    const problems = await memberProblems(assembly.metadata, openSibling);
    if (problems.length === 0) return examined;
    return {
      ...examined,
      result: { ...result, state: "invalid", ok: false, problems: [...result.problems, ...problems] },
    };
  } catch (error) {
    return { ...examined, result: report(verdictOn(error), assembly) };
  }
}

/** @internal For a file of a set that could not even be read. */
export function unreadable(error: StrongNameError): Verification {
  return report({ state: "malformed", problems: [errorFinding(error)], notes: [] });
}

/** @internal */
export function examine(source: ByteSource, options: VerifyOptions = {}): Examined {
  const found = findAssembly(source);
  return "result" in found ? found : examineAssembly(found, options);
}

/** @internal An assembly in a PE file, of which nothing has been hashed yet, or the verdict on anything else. */
export function findAssembly(source: ByteSource): Assembly | Examined {
  try {
    const other = readOtherFormat(source);
    if (other) return other.webcil ? examineWebcil(other.webcil) : { result: report(failed("native")) };
    const file = readAssembly(source);
    return typeof file === "string" ? { result: report(failed(file)) } : file;
  } catch (error) {
    return { result: report(verdictOn(error)) };
  }
}

/** @internal */
export function examineAssembly(assembly: Assembly, options: VerifyOptions = {}): Examined {
  try {
    return { result: report(judge(assembly, options), assembly), assembly };
  } catch (error) {
    return { result: report(verdictOn(error), assembly), assembly };
  }
}

/** The headers that the signature covered are gone, so only the key can be judged. */
function examineWebcil(code: ManagedCode): Examined {
  const definition = readDefinition(code.metadata);
  if (!definition) return { result: report(failed("module")) };
  const named = { ...code, definition };
  try {
    const key = definition.publicKey.length > 0 ? identityKey(named) : undefined;
    return { result: report(failed(key ? "webcil" : "unsigned"), named), webcil: named };
  } catch (error) {
    return { result: report(verdictOn(error), named), webcil: named };
  }
}

function verdictOn(error: unknown): Verdict {
  const isBadKey = hasCode(error, "bad-assembly-key", "leaked-private-key", "bad-counter-signature");
  if (!isBadKey && !hasCode(error, "malformed")) throw error;
  return { state: isBadKey ? "invalid" : "malformed", problems: [errorFinding(error)], notes: [] };
}

function judge(file: Assembly, { keyMap, skipList }: VerifyOptions): Verdict {
  if (file.definition.publicKey.length === 0) return failed("unsigned");
  const key = signingKeyOf(file, keyMap);
  const slot = signatureSlot(file);
  if (!slot) return failed("no-signature-slot");

  const assembly = { ...file, slot };
  if (isSignedBy(assembly, key.rsa, key.hash))
    return { state: "valid", problems: [], notes: [...keyNotes(key), ...coverageNotes(assembly)] };
  const isEmpty = hasEmptySlot(assembly);
  // A file that claims to be signed is never excused: that would pass an altered one.
  if (isFlaggedSigned(assembly.cliHeader)) {
    if (isEmpty) return failed("public-signed");
    const wrongSize = slotSizeError(assembly, key.rsa);
    const cause = wrongSize ? errorFinding(wrongSize) : assembly.cliHeader.managedNativeHeader && STALE_READY_TO_RUN;
    return cause ? { state: "invalid", problems: [cause], notes: [] } : failed("invalid");
  }

  const unfinished = failed(isEmpty ? "delay-signed" : "test-signed");
  return skipList ? underSkipList(unfinished, assembly, key, skipList) : unfinished;
}

/** @internal */
export function isSignedBy(assembly: SignableAssembly, key: RsaPublicKey, hash: HashName): boolean {
  if (assembly.slot.size !== key.modulus.length || hasEmptySlot(assembly)) return false;
  return pkcs1Verify(key, digestInfoOf(hash, strongNameDigest(assembly, hash)), reversed(assembly.slot.bytes()));
}

function underSkipList(verdict: Verdict, assembly: SignableAssembly, key: SigningKey, skipList: SkipList): Verdict {
  const { name, publicKey } = assembly.definition;
  const entry = bestSkipEntry(skipList, { name, token: tokenOf(publicKey) });
  if (!entry) return verdict;
  const subject = `the skip list's entry '${entryName(entry)}'`;
  const note = (message: string): Finding[] => [{ code: "skip-list", message }];
  if (!includesCaller(entry, skipList))
    return { ...verdict, notes: note(`You are not among the users of ${subject}.`) };
  if (entry.testKey && !isSignedBy(assembly, rsaOf(entry.testKey), key.hash)) {
    return { ...verdict, notes: note(`It does not verify with the test key of ${subject}.`) };
  }
  const how = entry.testKey ? "names the test key that signed it" : "skips its verification";
  return {
    ...verdict,
    problems: [],
    notes: note(`It passes only because ${subject} ${how}. It will fail on other machines.`),
  };
}

function keyNotes({ token }: SigningKey): Finding[] {
  const known = wellKnownKey(token);
  if (!known?.privateKeyPublished) return [];
  const message = `The private half of the ${known.name} key is published, so this signature says nothing about who made the file.`;
  return [{ code: "published-key", message }];
}

function coverageNotes(assembly: SignableAssembly): Finding[] {
  const { source } = assembly.image;
  const used = uncoveredRanges(assembly).filter((range) => !isZeroFilled(slice(source, range)));
  if (used.length === 0) return [];
  const message = "It has data outside its sections, which the strong name does not cover.";
  return [{ code: "uncovered-bytes", message }];
}

function failed(state: ExplainedState): Verdict {
  return { state, problems: [stateFinding(state)], notes: [] };
}

function report({ state, problems, notes }: Verdict, assembly?: Named): Verification {
  const { name = null, version = null, culture = null } = assembly?.definition ?? {};
  const token = assembly ? identityToken(assembly) : null;
  return { state, ok: problems.length === 0, name, version, culture, token, problems, notes };
}
