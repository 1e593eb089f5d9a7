import type { Publisher } from "../../authenticode/publisher.js";
import { type HashName, requireHashName } from "../../crypto/hash.js";
import { isModule, memberNames } from "../../strong-name/member-files.js";
import type { Outcome } from "../../strong-name/outcome.js";
import { timestampServer } from "../timestamp-server.js";
import { type Change, type ChangeOptions, type ChangeReport, changeSet } from "./change-set.js";
import { findInputs } from "./inputs.js";
import { selectionOf } from "./selection.js";
import { type SetFile, siblingLocation, surveyInputs } from "./walk.js";

const DEFAULT_TIMEOUT_SECONDS = 20;

const MEMBER: Outcome = {
  action: "skipped",
  notes: [
    {
      code: "member-file",
      message:
        "It is a member of a multi-file assembly, which holds its hash. First change it alone with --force, then run sn sign --rehash on the assembly.",
    },
  ],
};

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
    timestamp === undefined ? undefined : timestampServer(timestamp, timestampTimeoutSeconds, options.signal);
  const { chainOf } = await import("../../authenticode/publisher.js");
  const { signWithCertificate } = await import("../../authenticode/job.js");
  const hash = requireHashName(options.hash ?? "sha256");
  const job = { publisher, chain: chainOf(publisher), hash, timestampServer: server, force, stripSignatures };
  return changeAllButMembers(paths, options, ({ source }, dryRun) => signWithCertificate(source, job, dryRun));
}

export async function removeAuthenticode(
  paths: readonly string[],
  options: RemoveAuthenticodeOptions = {},
): Promise<ChangeReport> {
  const { removeCertificates } = await import("../../authenticode/job.js");
  return changeAllButMembers(paths, options, async ({ source }) => removeCertificates(source));
}

async function changeAllButMembers(
  paths: readonly string[],
  options: RemoveAuthenticodeOptions,
  apply: Change["apply"],
): Promise<ChangeReport> {
  const selection = await selectionOf(options);
  const inputs = await findInputs(paths, selection);
  const members = new Set<string>();
  const pathOf = (file: SetFile, name = file.name): string => siblingLocation(file, name).toLowerCase();
  await surveyInputs(inputs, selection, options.signal, (file) => {
    for (const member of memberNames(file.source)) members.add(pathOf(file, member));
    if (isModule(file.source)) members.add(pathOf(file));
  });
  // With --force, a member is changed only if it was named, so that forcing a whole folder breaks no strong name.
  const isSpared = (file: SetFile): boolean => members.has(pathOf(file)) && !(options.force && file.isNamed);
  const nothingMatched = "There is no PE file that may be changed. Check the paths, and why any file was left alone.";
  return changeSet(
    inputs,
    {
      selection,
      nothingMatched,
      apply: async (file, dryRun) => (isSpared(file) ? MEMBER : apply(file, dryRun)),
    },
    options,
  );
}
