// The checks of certificate signatures, on the files and the packages of a set.
// The ASN.1 library takes longer to load than most jobs take, so it waits until it is needed.
import { signatureEntry } from "../archives/archive.js";
import type { Codec } from "../archives/codec.js";
import type { Zip } from "../archives/zip.js";
import type { AuthenticodeSignature, TrustOptions } from "../authenticode/report.js";
import type { Trust } from "../authenticode/trust.js";
import type { AuthenticodeResult } from "../authenticode/verify.js";
import { requireBytes } from "../base/bytes.js";
import { requireList, unlessMalformed } from "../base/errors.js";
import type { PackageVerification } from "../package-signature/report.js";
import { PeImage } from "../pe/image.js";
import type { Finding } from "../strong-name/findings.js";
import type { Verification } from "../strong-name/verify.js";
import type { SetFile } from "./walk.js";

const CANNOT_BE_SIGNED: Finding = {
  code: "authenticode-missing",
  message: "It is not a PE file, so it cannot have an Authenticode signature. Leave it out with --exclude.",
};

/** With nothing but its own fields, so that it can be sent to another thread. */
export function checkedTrust(options: TrustOptions): TrustOptions {
  const { roots, timestampRoots, revocationLists = [], requireRevocationLists, publishers = [] } = options;
  const ders = (name: string, list: readonly Uint8Array[]): Uint8Array[] =>
    requireList(name, list).map((der) => requireBytes(name, der));
  return {
    roots: ders("roots", roots),
    timestampRoots: timestampRoots && ders("timestampRoots", timestampRoots),
    revocationLists: ders("revocationLists", revocationLists),
    requireRevocationLists,
    publishers: requireList("publishers", publishers),
  };
}

export async function loadTrust(options: TrustOptions | undefined, now: Date): Promise<Trust | undefined> {
  return options && (await import("../authenticode/trust.js")).readTrust(options, now);
}

export async function withAuthenticode(
  result: Verification,
  file: SetFile,
  trust?: Trust,
): Promise<Verification & { authenticode: readonly AuthenticodeSignature[] }> {
  const { signatures = [], problems = [], notes = [] } = await authenticodeOf(file, result, trust);
  return {
    ...result,
    ok: result.ok && problems.length === 0,
    problems: [...result.problems, ...problems],
    notes: [...result.notes, ...notes],
    authenticode: signatures,
  };
}

/** Undefined for a package that has no signature, unless one is required. */
export async function examinePackage(
  path: string,
  zip: Zip,
  codec: Codec,
  trust?: Trust,
): Promise<PackageVerification | undefined> {
  if (!trust && !signatureEntry(zip)) return undefined;
  return { path, ...(await (await import("../package-signature/verify.js")).checkPackage(zip, codec, trust)).report };
}

/** A signature on the host of a single-file app covers all in it. Any other host can have none, so its files need their own. */
async function authenticodeOf(
  { source, seals, isBundle }: SetFile,
  { state }: Verification,
  trust: Trust | undefined,
): Promise<Partial<AuthenticodeResult>> {
  if (trust && seals.includes("bundle in a PE file")) return {};
  const image = unlessMalformed(() => new PeImage(source));
  if (!image) return trust && state !== "malformed" && !isBundle ? { problems: [CANNOT_BE_SIGNED] } : {};
  if (!trust && !image.directory("certificates")) return {};
  return (await import("../authenticode/verify.js")).checkAuthenticode(source, trust);
}
