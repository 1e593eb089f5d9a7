// What a signing job does to one file of its set.
import { type ByteSource, patched, readBytes, sourceOf } from "../base/byte-source.js";
import { hasCode, StrongNameError, unlessMalformed } from "../base/errors.js";
import type { Signer } from "../keys/signer.js";
import { readMemberFiles } from "../metadata/manifest.js";
import { readModule } from "../metadata/module.js";
import { withoutCertificates } from "../pe/certificate-table.js";
import { withChecksum } from "../pe/checksum.js";
import { cliHeaderPatch, isFlaggedSigned, STRONG_NAME_SIGNED } from "../pe/cli-header.js";
import { isPeFile, PeImage } from "../pe/image.js";
import { type Assembly, identityToken, readSignableAssembly, signatureSlot } from "../strong-name/assembly.js";
import type { Finding } from "../strong-name/findings.js";
import { memberProblems, type OpenSibling } from "../strong-name/member-files.js";
import { AUTHENTICODE_REMOVED, type NewContent, type Outcome, wouldBreak } from "../strong-name/outcome.js";
import { signParsed } from "../strong-name/sign.js";
import { requireUsableSlot } from "../strong-name/slot.js";
import { examineAssembly, findAssembly, type Verification, verify } from "../strong-name/verify.js";
import { type AddName, findKey, type GivenKey, neededKey, newIdentity, newKeyFor } from "./job-keys.js";
import { type Mended, mendModule } from "./mend.js";
import { oldNameWarnings } from "./mending.js";
import { withFreshMemberHashes } from "./rehash.js";
import type { Renames } from "./renames.js";
import { versionWarnings } from "./versions.js";

const WAS_ALTERED: Finding = {
  code: "was-invalid",
  message: "Its old signature did not verify, so it was changed after it was signed. Be sure that the change is yours.",
};

export interface Job {
  readonly keys: readonly GivenKey[];
  readonly add: (AddName & { readonly renames: Renames }) | undefined;
  readonly rehash: boolean;
  readonly stripSignatures: boolean;
}

export async function signInJob(
  source: ByteSource,
  openSibling: OpenSibling,
  job: Job,
  dryRun: boolean,
): Promise<Outcome> {
  const found = findAssembly(source);
  // One that is for another key need not be hashed.
  if (!("result" in found) && unlessMalformed(() => isForAnotherKey(found, job)))
    return leaveAlone(found, openSibling, { token: identityToken(found), problems: [] }, job);
  const { result, assembly } = "result" in found ? found : examineAssembly(found);
  const { add } = job;
  if (!assembly || result.state === "malformed") {
    // It may name an assembly that changes, and there is no telling.
    if (add && result.state === "malformed" && isPeFile(source)) throw refusal("malformed", result.problems);
    return { action: "skipped", notes: result.problems, isFine: add && result.state === "module" };
  }
  const newKey = add && newKeyFor(assembly, add);
  const key = newKey ?? findKey(assembly, job.keys);
  const slot = signatureSlot(assembly);
  if (!key) return leaveAlone(assembly, openSibling, result, job);
  if (!add && !slot) return { action: "skipped", notes: result.problems };
  const staleMembers = job.rehash ? [] : await memberProblems(assembly.metadata, openSibling);
  if (staleMembers.length > 0) throw refusal("member-hash", staleMembers);

  const { file, changes, notes, members } = await prepare(assembly, openSibling, job, key, dryRun);
  const mustStayEmpty = newKey !== undefined || !hasSignature(result);
  const state = add && add.signature !== "full" && mustStayEmpty ? (`${add.signature}-signed` as const) : "valid";
  // Mono's sn fills the slot but leaves the flag clear, which marks a file as delay-signed.
  const lacksFlag = state === "valid" && key.signer !== undefined && !isFlaggedSigned(assembly.cliHeader);
  if (file === source && result.state === state && !lacksFlag)
    return { action: "unchanged", notes, state, token: result.token };

  const bare = withoutAuthenticode(file, job, changes);
  const ready = bare === source && slot ? { ...assembly, slot } : readSignableAssembly(bare);
  const outcome = { action: "changed", changes, notes, members, state, token: identityToken(ready) } as const;
  const isOnlyFlag = lacksFlag && result.state === state;
  const message = isOnlyFlag
    ? "It is marked as signed, which it was not."
    : `It goes from ${result.state} to ${state}.`;
  changes.push({ code: "signature", message });
  if (state !== "valid") return { ...outcome, content: unfinished(ready, state) };
  const signer = signerOf(key, result);
  requireUsableSlot(ready, key.rsa);
  if (result.problems.some(({ code }) => code === "invalid")) notes.push(WAS_ALTERED);
  return dryRun ? outcome : { ...outcome, content: await signParsed(ready, signer) };
}

/** Its slot is read too, so that damage shows. */
function isForAnotherKey(assembly: Assembly, { keys, add }: Job): boolean {
  signatureSlot(assembly);
  const hasSoundKey = identityToken(assembly) !== null && neededKey(assembly) !== undefined;
  return hasSoundKey && !(add && newKeyFor(assembly, add)) && !findKey(assembly, keys);
}

/** Everything but the signature. The file is the same source if nothing changes. */
async function prepare(
  assembly: Assembly,
  openSibling: OpenSibling,
  job: Job,
  key: GivenKey,
  dryRun: boolean,
): Promise<{ file: ByteSource; changes: Finding[]; notes: Finding[]; members: Map<string, Uint8Array> }> {
  const changes: Finding[] = [];
  const notes: Finding[] = [];
  const members = new Map<string, Uint8Array>();
  let file = assembly.image.source;
  if (job.add) {
    const mended = mendModule(assembly, job.add.renames, await newIdentity(assembly, job.add, key, dryRun));
    if (mended.changes.length > 0) file = mended.write();
    changes.push(...mended.changes);
    notes.push(...mended.warnings);
    const references = [...mended.references];
    await forEachModule(assembly, openSibling, job.add.renames, (name, member) => {
      const inMember = (finding: Finding): Finding => ({ ...finding, message: `${name}: ${finding.message}` });
      notes.push(...member.warnings.map(inMember));
      references.push(...member.references);
      if (member.changes.length === 0) return;
      const own = [...member.changes];
      members.set(name, readBytes(withChecksum(withoutAuthenticode(member.write(), job, own))));
      changes.push(...own.map(inMember));
    });
    const { renames } = job.add;
    notes.push(...(await versionWarnings(assembly, references, renames, openSibling)));
    for (const { name } of readMemberFiles(assembly.metadata).filter(({ hasMetadata }) => !hasMetadata)) {
      notes.push(
        ...(await openSibling(name, async (linked) => oldNameWarnings(renames, `the linked file ${name}`, linked))),
      );
    }
  }
  if (!job.rehash && members.size === 0) return { file, changes, notes, members };

  const rehashed = await withFreshMemberHashes(file, (name, use) => {
    const mended = members.get(name);
    return mended ? use(sourceOf(mended)) : openSibling(name, use);
  });
  if (rehashed !== file) changes.push({ code: "member-hash", message: "The hashes of its member files are renewed." });
  return { file: rehashed, changes, notes, members };
}

async function forEachModule(
  { metadata }: Assembly,
  openSibling: OpenSibling,
  renames: Renames,
  use: (name: string, mended: Mended) => void,
): Promise<void> {
  for (const { name } of readMemberFiles(metadata).filter(({ hasMetadata }) => hasMetadata)) {
    await openSibling(name, async (source) => {
      const module = readModule(source);
      if (module) use(name, mendModule(module, renames));
    });
  }
}

/** For an assembly whose key was not given. It cannot be mended, so it must not need to be. */
async function leaveAlone(
  assembly: Assembly,
  openSibling: OpenSibling,
  result: Pick<Verification, "token" | "problems">,
  { add }: Job,
): Promise<Outcome> {
  if (result.token === null) return { action: "skipped", notes: result.problems };
  const needed = neededKey(assembly);
  const reason =
    needed?.role === "signature"
      ? `Its enhanced name has the signature key ${needed.token}, which`
      : `It has the token ${result.token}, whose key`;
  const notes = needed ? [{ code: "other-key", message: `${reason} was not given.` }] : result.problems;
  if (!add) return { action: "skipped", notes, token: result.token };

  const renames = add.renames.changedOnly();
  const changes = [...mendModule(assembly, renames).changes];
  await forEachModule(assembly, openSibling, renames, (_, member) => changes.push(...member.changes)).catch(
    (error: unknown) => {
      if (!hasCode(error, "not-found")) throw error;
    },
  );
  if (changes[0]) throw keyNeeded(result, changes[0].message);
  return { action: "skipped", notes, token: result.token, isFine: true };
}

function hasSignature({ state }: Verification): boolean {
  return !["delay-signed", "public-signed", "no-signature-slot"].includes(state);
}

function signerOf({ signer }: GivenKey, result: Verification): Signer {
  if (signer) return signer;
  throw keyNeeded(result, "Only its public key was given.");
}

function unfinished({ image, cliHeader }: Assembly, state: "delay-signed" | "public-signed"): NewContent {
  const flags = (cliHeader.flags & ~STRONG_NAME_SIGNED) | (state === "public-signed" ? STRONG_NAME_SIGNED : 0);
  return {
    file: withChecksum(patched(image.source, [cliHeaderPatch(cliHeader, "flags", flags)])),
    verifies: (copy) => verify(copy).state === state,
  };
}

function withoutAuthenticode(source: ByteSource, { stripSignatures }: Job, changes: Finding[]): ByteSource {
  const image = new PeImage(source);
  if (!image.directory("certificates")) return source;
  if (!stripSignatures) throw wouldBreak("its Authenticode signature");
  changes.push(AUTHENTICODE_REMOVED);
  return withoutCertificates(image);
}

function keyNeeded({ token }: Pick<Verification, "token">, why: string): StrongNameError {
  return new StrongNameError(
    "key-needed",
    `It names an assembly whose identity changes, so it must be signed again with the key ${token}. (${why})`,
    `Give that pair as another --key, or move it to the new key with --replace-key ${token}.`,
  );
}

function refusal(code: "malformed" | "member-hash", problems: readonly Finding[]): StrongNameError {
  const fix = code === "member-hash" ? "With sn sign, --rehash takes member files as they are." : "Or leave it out.";
  return new StrongNameError(code, problems.map(({ message }) => message).join(" "), fix);
}
