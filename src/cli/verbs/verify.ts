import type { Command } from "commander";
import type { TrustOptions } from "../../authenticode/report.js";
import { StrongNameError } from "../../base/errors.js";
import type { PublicKey } from "../../keys/public-key.js";
import { keyOf } from "../../keys/read-key.js";
import { verifyPaths } from "../../node/sets/verify-paths.js";
import type { SetOptions } from "../../sets/set-options.js";
import type { VerifyReport } from "../../sets/verify-set.js";
import type { Allowance } from "../../strong-name/gate.js";
import { spareThreadsTheOptimiser } from "../engine-flags.js";
import { type KeyLoader, keyLoader } from "../keys.js";
import { type Line, printAll } from "../output.js";
import { withProgress } from "../progress.js";
import { githubLines, junitLines, sarifLines } from "../reports/ci.js";
import { jsonLines } from "../reports/layout.js";
import { msbuildLines } from "../reports/msbuild.js";
import { verificationChecks, verificationLines } from "../reports/verification.js";
import { VERBS } from "../verb-names.js";
import { appendSummary, forBuildServers, type ReportFlags, summaryOption } from "./build-servers.js";
import {
  CheckFailed,
  commaSeparated,
  formatOption,
  type PasswordOptions,
  passwordOption,
  pathsCommand,
  repeated,
  withExamples,
} from "./shared.js";

const FORMATS = {
  text: (report, { verbose }) => verificationLines(report, verbose),
  json: jsonLines,
  junit: (report) => junitLines(verificationChecks(report)),
  sarif: (report, { paths }) => sarifLines(verificationChecks(report), paths),
  github: (report) => githubLines(verificationChecks(report)),
  msbuild: (report) => msbuildLines(verificationChecks(report)),
} satisfies Record<string, (report: VerifyReport, call: { verbose: boolean; paths: string[] }) => Line[]>;

interface Flags extends SetOptions, PasswordOptions, ReportFlags {
  readonly token?: string[];
  readonly key?: string[];
  readonly like?: string[];
  readonly allow?: Allowance[];
  readonly own?: boolean;
  readonly references?: boolean;
  readonly mapKey?: string[];
  readonly skipList?: boolean;
  readonly authenticode?: boolean;
  readonly packageSignature?: boolean;
  readonly ca?: string[];
  readonly timestampCa?: string[];
  readonly crl?: string[];
  readonly requireCrl?: boolean;
  readonly publisher?: string[];
  readonly verbose?: boolean;
  readonly format: keyof typeof FORMATS;
}

export function addVerifyVerb(program: Command): void {
  const command = pathsCommand(program, "verify", VERBS.verify)
    .option("--token <hex>", "the identity must be one of these tokens (repeatable)", commaSeparated)
    .option("--key <source>", "or one of these keys (repeatable)", repeated)
    .option("--like <path>", "no assembly of this earlier release may change its token or be missing", repeated)
    .option("--allow <states>", "accept these states too, or ready-to-run", commaSeparated)
    .option("--own", "judge only the assemblies that the app's deps.json lists as projects")
    .option("--references", "fail a reference that is unsigned, or disagrees with the file beside it")
    .option("--map-key <token=source>", "verify that token with another key (repeatable)", repeated)
    .option("--skip-list", "heed the skip list of sn -Vr")
    .option("--authenticode", "also require of each file a certificate signature that chains to a root")
    .option("--package-signature", "also require of each .nupkg a trusted author or repository signature")
    .option("--ca <file>", "the roots to trust, in place of the platform's (repeatable)", repeated)
    .option(
      "--timestamp-ca <file>",
      "the roots for time; those of --ca then vouch for code alone (repeatable)",
      repeated,
    )
    .option("--crl <file>", "revocation lists, in PEM or DER; none is ever fetched (repeatable)", repeated)
    .option("--require-crl", "fail a certificate that no list covers")
    .option("--publisher <name>", "the signer must have this subject, common name or thumbprint (repeatable)", repeated)
    .option("--verbose", "list every file")
    .addOption(formatOption(...Object.keys(FORMATS)))
    .addOption(summaryOption())
    .addOption(passwordOption())
    .action(forBuildServers(verify));
  withExamples(
    command,
    "sn verify artifacts/*.nupkg --token 5841b1cd22da1f03",
    "sn verify My.2.0.0.nupkg --like My.1.9.0.nupkg --format github",
    "sn verify App.exe --authenticode --ca roots.pem --publisher 'Contoso Ltd'",
    "sn verify My.1.0.0.nupkg --package-signature --ca roots.pem --timestamp-ca time.pem --crl issuer.crl",
    "sn verify publish --own",
    "sn verify publish --allow unsigned,ready-to-run --exclude 'runtimes/**'",
  );
}

async function verify(paths: string[], flags: Flags): Promise<void> {
  const loader = keyLoader(flags.passwordFile);
  const keys = await loader.each(flags.key ?? [], keyOf);
  const keyMap = await loadKeyMap(flags.mapKey ?? [], loader);
  const trust = await trustOf(flags, loader);
  const packageSignature = flags.packageSignature ? trust : undefined;
  const authenticode = flags.authenticode || !packageSignature ? trust : undefined;
  if (!trust) spareThreadsTheOptimiser();
  const report = await withProgress((onProgress) =>
    verifyPaths(paths, { ...flags, tokens: flags.token, keys, keyMap, authenticode, packageSignature, onProgress }),
  );
  printAll(FORMATS[flags.format](report, { verbose: flags.verbose ?? false, paths }));
  appendSummary(flags, () => verificationChecks(report));
  if (!report.ok) throw new CheckFailed();
}

/** Undefined if no flag asks for a certificate signature. */
async function trustOf(flags: Flags, loader: KeyLoader): Promise<Partial<TrustOptions> | undefined> {
  const { authenticode, packageSignature, ca, timestampCa, crl, requireCrl, publisher } = flags;
  if (![authenticode, packageSignature, ca, timestampCa, crl, requireCrl, publisher].some(Boolean)) return undefined;
  const { loadRevocationLists } = await import("../../node/certificates.js");
  return {
    roots: ca && (await loader.certificates(ca)),
    timestampRoots: timestampCa && (await loader.certificates(timestampCa)),
    revocationLists: (await Promise.all((crl ?? []).map(loadRevocationLists))).flat(),
    requireRevocationLists: requireCrl,
    publishers: publisher,
  };
}

async function loadKeyMap(mappings: readonly string[], loader: KeyLoader): Promise<Record<string, PublicKey>> {
  const entries: [string, PublicKey][] = [];
  for (const mapping of mappings) {
    const [, token, source] = /^(.*?)=(.+)$/s.exec(mapping) ?? [];
    if (token === undefined || source === undefined) {
      throw new StrongNameError("invalid-argument", `"${mapping}" is not a mapping.`, "Write --map-key TOKEN=SOURCE.");
    }
    entries.push([token, await loader.publicKey(source)]);
  }
  return Object.fromEntries(entries);
}
