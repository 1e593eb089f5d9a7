// Gives a package an author signature.
import { id_data, id_signingTime } from "@peculiar/asn1-cms";
import { Time } from "@peculiar/asn1-x509";
import { NUGET_SIGNATURE, signatureEntry } from "../archives/archive.js";
import type { Codec } from "../archives/codec.js";
import type { Zip } from "../archives/zip.js";
import { patchZip, withStoredEntry } from "../archives/zip-patch.js";
import { type AuthenticodeJob, isSignedAsWanted } from "../authenticode/job.js";
import { type Signing, signedData } from "../authenticode/signed-data-writing.js";
import { SIGNING_CERTIFICATE } from "../authenticode/signing-certificate.js";
import { encodeUtf8, toBase64 } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import { OIDS } from "../certificates/algorithms.js";
import { leafFault } from "../certificates/chain.js";
import { encodeDer } from "../crypto/der.js";
import { attribute, octets, oid, sequence, tagged } from "../crypto/der-writing.js";
import { hashBytes, hashParts } from "../crypto/hash.js";
import type { Finding } from "../strong-name/findings.js";
import { exactCopyOf, type Outcome, wouldBreak } from "../strong-name/outcome.js";
import { isZip64 } from "./entry.js";
import { ATTRIBUTES, COMMITMENTS, PACKAGE_HASHES } from "./format.js";
import { checkPackage, signerFault } from "./verify.js";

const DIRECTORY_NAME = 4;

/** Before any work, so that no file is signed with a key that its package cannot have. */
export function requireFitForPackages({ chain: [certificate], hash }: Signing): void {
  if (!PACKAGE_HASHES.includes(hash))
    throw new StrongNameError("invalid-argument", `NuGet takes no package signature with ${hash}.`, "Use sha256.");
  const why = signerFault({ certificate, timestamps: [] });
  if (why)
    throw new StrongNameError(
      "bad-key",
      `NuGet would refuse the signature, because ${why}.`,
      "Use another certificate.",
    );
}

/** `willChange` is for a dry run, in which the files inside have not been signed. */
export async function signPackage(
  zip: Zip,
  codec: Codec,
  job: AuthenticodeJob,
  trial?: { willChange: boolean },
): Promise<Outcome> {
  if (isZip64(zip))
    throw new StrongNameError(
      "cannot-rewrite",
      "It is a Zip64 archive, in which NuGet takes no signature.",
      "Pack it without Zip64.",
    );
  const old = signatureEntry(zip);
  if (old && !job.force && !trial?.willChange) {
    if (await isAsWanted(zip, codec, job)) return { action: "unchanged" };
    if (!job.stripSignatures) throw wouldBreak("the package signature that it has");
  }
  const removed = old ? [{ code: "package-signature-removed", message: "Its old package signature is removed." }] : [];
  const added = { code: "package-signature", message: `It gets an author signature by "${job.chain[0].subject}".` };
  const outcome = { action: "changed", changes: [...removed, added], notes: warnings(job) } as const;
  if (trial) return outcome;

  const bare = old ? await patchZip(zip, new Map([[old, null]]), codec) : zip;
  const signed = await withStoredEntry(bare, NUGET_SIGNATURE, await authorSignature(bare, job), codec);
  const { report, signature } = await checkPackage(signed, codec);
  const why = report.problems[0]?.message ?? (signature?.author && signerFault(signature.author));
  if (why)
    throw new StrongNameError(
      "timestamp-failed",
      `NuGet would refuse the signature: ${why}.`,
      "Check the certificate's dates, or use another timestamp server.",
    );
  return { ...outcome, content: exactCopyOf(signed.file) };
}

function authorSignature({ file }: Zip, signing: Signing): Promise<Uint8Array> {
  const { hash, chain } = signing;
  const [{ der, issuerAndSerial }] = chain;
  const text = encodeUtf8(`Version:1\n\n${OIDS[hash].digest}-Hash:${toBase64(hashParts(hash, [file]))}\n\n`);
  const issuerSerial = sequence(sequence(tagged(DIRECTORY_NAME, issuerAndSerial[0])), issuerAndSerial[1]);
  const attributes = [
    attribute(id_signingTime, encodeDer(new Time(new Date(Math.floor(Date.now() / 1000) * 1000)))),
    attribute(ATTRIBUTES.commitment, sequence(oid(COMMITMENTS.author))),
    attribute(SIGNING_CERTIFICATE, sequence(sequence(sequence(octets(hashBytes("sha256", der)), issuerSerial)))),
  ];
  return signedData(
    { contentType: id_data, content: octets(text), hashed: text, attributes, timestampType: ATTRIBUTES.timestamp },
    signing,
  );
}

async function isAsWanted(zip: Zip, codec: Codec, job: AuthenticodeJob): Promise<boolean> {
  const { report, signature } = await checkPackage(zip, codec);
  return report.ok && signature?.author !== undefined && isSignedAsWanted(signature.author, job);
}

function warnings({ chain }: Signing): Finding[] {
  const fault = leafFault(chain[0], "code signing", new Date());
  return fault ? [{ code: "package-untrusted", message: `The signature will not be trusted: ${fault.why}.` }] : [];
}
