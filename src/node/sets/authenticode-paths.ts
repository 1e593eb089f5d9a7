import type { AuthenticodeJob } from "../../authenticode/job.js";
import type { Publisher } from "../../authenticode/publisher.js";
import { type HashName, requireHashName } from "../../crypto/hash.js";
import { digestInfoOf } from "../../crypto/pkcs1.js";
import { KeyPair } from "../../keys/key-pair.js";
import { changeAllButMembers } from "../../sets/authenticode-set.js";
import type { Change, ChangeReport } from "../../sets/change-set.js";
import { type ChangeOptions, DiskDestination } from "./destination.js";
import { DISK } from "./disk.js";
import { diskSet } from "./inputs.js";
import { SigningThreads } from "./signing-threads.js";
import { laneCount } from "./threads.js";

const DEFAULT_TIMEOUT_SECONDS = 20;

export interface RemoveAuthenticodeOptions extends ChangeOptions {
  /** Also changes a member of a multi-file assembly that is named by itself. The assembly then needs new hashes. */
  readonly force?: boolean;
}

export interface SignAuthenticodeOptions extends ChangeOptions {
  readonly publisher: Publisher;
  /** SHA-256 by default. */
  readonly hash?: HashName;
  /** The URL of an RFC 3161 server. There is no default. */
  readonly timestamp?: string;
  /** For each of up to three attempts. */
  readonly timestampTimeoutSeconds?: number;
  /** Also gives each NuGet package an author signature, after the files in it. */
  readonly packageSignature?: boolean;
  /** Signs afresh, even over an unfinished strong name or a signature that is damaged or not ours. */
  readonly force?: boolean;
}

/** One job: if the report is not `ok`, no file was changed. */
export async function signAuthenticode(
  paths: readonly string[],
  options: SignAuthenticodeOptions,
): Promise<ChangeReport> {
  const {
    publisher,
    timestamp,
    timestampTimeoutSeconds = DEFAULT_TIMEOUT_SECONDS,
    force = false,
    stripSignatures = false,
  } = options;
  const server =
    timestamp === undefined
      ? undefined
      : (await import("../timestamp-server.js")).timestampServer(timestamp, timestampTimeoutSeconds, options.signal);
  const { chainOf, ownKeyOf } = await import("../../authenticode/publisher.js");
  const { signWithCertificate } = await import("../../authenticode/job.js");
  const hash = requireHashName(options.hash ?? "sha256");
  const ownKey = ownKeyOf(publisher);
  const threads = new SigningThreads(options.jobs, server !== undefined || ownKey === undefined);
  const signer = ownKey instanceof KeyPair && threads.signerFor(ownKey);
  const shared: Publisher = signer
    ? { ...publisher, sign: (digest, name) => signer.sign(digestInfoOf(name, digest)) }
    : publisher;
  const job = { publisher: shared, chain: chainOf(publisher), hash, timestampServer: server, force, stripSignatures };
  return changeAllButMembers(
    diskSet(paths),
    new DiskDestination(options.out),
    { ...options, jobs: threads.lanes },
    {
      apply: ({ source }, dryRun) => signWithCertificate(source, job, dryRun),
      applyToPackage: options.packageSignature ? await packageSigner(job) : undefined,
    },
  ).finally(() => threads.close());
}

async function packageSigner(job: AuthenticodeJob): Promise<Change["applyToPackage"]> {
  const { requireFitForPackages, signPackage } = await import("../../package-signature/sign.js");
  requireFitForPackages(job);
  const codec = await DISK.loadCodec();
  return (zip, dryRun) => signPackage(zip, codec, job, dryRun);
}

export async function removeAuthenticode(
  paths: readonly string[],
  options: RemoveAuthenticodeOptions = {},
): Promise<ChangeReport> {
  const { removeCertificates } = await import("../../authenticode/job.js");
  return changeAllButMembers(
    diskSet(paths),
    new DiskDestination(options.out),
    { ...options, jobs: laneCount(options.jobs) },
    {
      apply: async ({ source }) => removeCertificates(source),
    },
  );
}
