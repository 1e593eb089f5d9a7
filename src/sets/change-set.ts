// Changes a set of files as one job: all is prepared and checked before the first file is replaced.
import type { Zip } from "../archives/zip.js";
import type { Spool } from "../archives/zip-patch.js";
import { type ByteSource, sourceOf } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import { Lanes } from "../base/lanes.js";
import { errorFinding, type Finding } from "../strong-name/findings.js";
import { exactCopyOf, type NewContent, type Outcome, wouldBreak } from "../strong-name/outcome.js";
import { Pacer } from "./file-set.js";
import { ACTIONS, type Action, type FileChange, Ledger } from "./ledger.js";
import type { Input } from "./location.js";
import { type SetOptions, tally } from "./set-options.js";
import { isInBundle, type Replacements, type SetFile, type Visitor, visitInput, type Walk } from "./walk.js";

export interface JobOptions extends SetOptions {
  readonly dryRun?: boolean;
  /** Removes an Authenticode or NuGet signature that a change would break. Otherwise the job is refused. */
  readonly stripSignatures?: boolean;
}

export interface ChangeReport {
  readonly schemaVersion: 1;
  /** If not, no file was changed. */
  readonly ok: boolean;
  readonly summary: Partial<Record<Action, number>>;
  readonly files: readonly FileChange[];
  /** What is wrong with the set as a whole. */
  readonly problems: readonly Finding[];
  readonly notes: readonly Finding[];
}

/** @internal Where a job's results go. */
export interface Destination {
  /** Leaves out the inputs that must not be worked on. */
  distinct?(inputs: readonly Input[]): Input[];
  /** Gives each place to the first input that wants it, whichever of them is ready first. */
  claim?(inputs: readonly Input[]): void;
  /** For an archive's changed entries, until it is staged. */
  spoolFor?(input: Input): { readonly keep: Spool; close(): void };
  /** Refuses an input whose result would have no place. A dry run asks too. */
  reserve?(input: Input): unknown;
  stage(input: Input, replacements: Replacements, original: ByteSource): Promise<void>;
  /** Waits until all that was staged is safe. */
  settle?(onFailure: (input: Input, error: StrongNameError) => void): Promise<void>;
  commit?(): void;
  /** Drops all that was not committed. */
  discard?(): void;
}

/** @internal */
export interface Change extends Walk {
  readonly destination: Destination;
  readonly notes?: readonly Finding[];
  readonly nothingMatched: string;
  /** In a dry run it asks no signer and no server. */
  apply(file: SetFile, dryRun: boolean): Promise<Outcome>;
  /** For a NuGet package, after the files in it. In a dry run those are as they were. */
  readonly applyToPackage?: (zip: Zip, dryRun?: { willChange: boolean }) => Promise<Outcome>;
}

/** @internal */
export async function changeSet(inputs: readonly Input[], change: Change, options: JobOptions): Promise<ChangeReport> {
  const { platform, selection, signal, destination } = change;
  const { dryRun = false } = options;
  const lanes = new Lanes(Math.max(1, options.jobs ?? 1));
  const ledger = new Ledger();
  const pacer = new Pacer(platform);
  const attempt = async (
    file: SetFile,
    apply: (isTrial: boolean) => Promise<Outcome>,
  ): Promise<Replacements | undefined> => {
    if (pacer.isDue()) await pacer.pause();
    if (file.isBundle && file.isNamed) throw sealedBundle("It is a single-file app");
    // After a refusal the rest is only tried, so that all refusals are listed and an HSM's PIN is not worn out.
    const isTrial = dryRun || ledger.hasRefusal || !mayChange(file, options);
    const outcome = await unlessAborted(apply(isTrial), signal);
    const broken = outcome.action === "changed" ? brokenPackageSignatures(file, options) : [];
    ledger.record(file, { ...outcome, changes: [...(outcome.changes ?? []), ...broken] });
    return isTrial ? undefined : replacementsOf(file, outcome);
  };
  const { applyToPackage } = change;
  const visitor: Visitor = {
    platform,
    selection,
    signal,
    lanes,
    onFailure: ({ path }, error) => ledger.refuse(path, [errorFinding(error, path)]),
    onFile: (file) => attempt(file, (isTrial) => change.apply(file, isTrial)),
    onPackage:
      applyToPackage &&
      ((file, zip) =>
        attempt(file, (isTrial) =>
          applyToPackage(zip, isTrial ? { willChange: ledger.hasChangeIn(file.path) } : undefined),
        )),
  };

  try {
    const distinct = destination.distinct?.(inputs) ?? inputs;
    destination.claim?.(distinct);
    let done = 0;
    await lanes
      .forEach(distinct, async (input) => {
        const spool = destination.spoolFor?.(input);
        await visitInput(input, { ...visitor, spool: spool?.keep }, async (replacements, original) => {
          destination.reserve?.(input);
          if (!dryRun && !ledger.hasRefusal) await destination.stage(input, replacements, original);
        }).finally(() => spool?.close());
        if (input.isNamed) ledger.requireUseOf(input.path);
        options.onProgress?.({ done: ++done, total: distinct.length });
      })
      .finally(() => destination.settle?.(visitor.onFailure));
    signal?.throwIfAborted();
    const problems = ledger.isIdle ? [{ code: "nothing-matched", message: change.nothingMatched }] : [];
    const ok = !ledger.hasRefusal && problems.length === 0;
    if (ok && !dryRun) destination.commit?.();
    const files = ledger.entries(ok && !dryRun);
    const summary = tally(
      ACTIONS,
      files.map(({ action }) => action),
    );
    return { schemaVersion: 1, ok, summary, files, problems, notes: change.notes ?? [] };
  } finally {
    destination.discard?.();
  }
}

function mayChange({ seals }: SetFile, { stripSignatures }: JobOptions): boolean {
  return seals.every((seal) => seal === "NuGet signature" && stripSignatures);
}

function brokenPackageSignatures(file: SetFile, options: JobOptions): Finding[] {
  if (isInBundle(file)) throw sealedBundle("It lies within a single-file app");
  if (file.seals.includes("VSIX signature")) {
    const reason = "Changing it would break the signature of its VSIX package, which sn cannot remove.";
    throw new StrongNameError("would-break-signature", reason, "Use the package from before it was signed.");
  }
  if (!mayChange(file, options)) throw wouldBreak("the NuGet signature of its package");
  return file.seals.map(() => ({
    code: "package-signature-removed",
    message: "Its package's NuGet signature is removed.",
  }));
}

function sealedBundle(what: string): StrongNameError {
  return new StrongNameError(
    "cannot-rewrite",
    `${what}, and sn does not sign inside one.`,
    "Sign the assemblies before they are bundled, as the MSBuild recipes do, and publish again. Or leave the app out with --exclude.",
  );
}

function replacementsOf({ name }: SetFile, { content, members = new Map() }: Outcome): Replacements {
  const replacements = new Map<string, NewContent>(content ? [[name, content]] : []);
  for (const [member, bytes] of members) {
    replacements.set(member, exactCopyOf(sourceOf(bytes)));
  }
  return replacements;
}

/** A signer may never answer, and an abort must not wait for it. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal?.reason);
    signal?.addEventListener("abort", onAbort);
    if (signal?.aborted) onAbort();
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", onAbort));
  });
}
