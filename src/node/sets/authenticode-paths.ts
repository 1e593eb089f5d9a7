import type { Publisher } from "../../authenticode/publisher.js";
import { type HashName, requireHashName } from "../../crypto/hash.js";
import { isModule, memberNames } from "../../strong-name/member-files.js";
import type { Outcome } from "../../strong-name/outcome.js";
import { timestampServer } from "../timestamp-server.js";
import { type Change, type ChangeOptions, type ChangeReport, changeSet } from "./change-set.js";
import { findInputs } from "./inputs.js";
import { selectionOf } from "./selection.js";
import { type SetFile, surveyInputs } from "./walk.js";

const DEFAULT_TIMEOUT_SECONDS = 20;

const MEMBER: Outcome = {
  action: "skipped",
  notes: [
    {
      code: "member-file",
      message:
        "It is a member of a multi-file assembly, which holds its hash. Change it with --force, then run sn sign --rehash.",
    },
  ],
};

export interface RemoveAuthenticodeOptions extends ChangeOptions {
  /** Also changes the member files of multi-file assemblies, which then need new hashes. */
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
  /** Also signs a file with an unfinished strong name or another publisher's signature, and member files. */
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
  const pathOf = ({ path, name }: SetFile, sibling = name): string =>
    (path.slice(0, -name.length) + sibling).toLowerCase();
  if (!options.force) {
    await surveyInputs(inputs, selection, options.signal, (file) => {
      for (const member of memberNames(file.source)) members.add(pathOf(file, member));
      if (isModule(file.source)) members.add(pathOf(file));
    });
  }
  const nothingMatched = "No PE file that could be changed was found. Check the paths.";
  return changeSet(
    inputs,
    {
      selection,
      nothingMatched,
      apply: async (file, dryRun) => (members.has(pathOf(file)) ? MEMBER : apply(file, dryRun)),
    },
    options,
  );
}
