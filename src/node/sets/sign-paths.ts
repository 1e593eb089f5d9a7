import { requireList, StrongNameError } from "../../base/errors.js";
import { KeyPair } from "../../keys/key-pair.js";
import { PublicKey } from "../../keys/public-key.js";
import type { ChangeReport, Destination } from "../../sets/change-set.js";
import { type SignSetOptions, signFileSet } from "../../sets/sign-set.js";
import { Copies } from "./copies.js";
import { type ChangeOptions, DiskDestination } from "./destination.js";
import { diskSet } from "./inputs.js";
import { SigningThreads } from "./signing-threads.js";

export interface SignPathsOptions extends SignSetOptions, ChangeOptions {
  /** Writes only the files that change to this folder, lists them in its `copies.txt`, and leaves the originals alone. */
  readonly copies?: string;
}

/** One job: if the report is not `ok`, no file was changed. */
export async function signPaths(paths: readonly string[], options: SignPathsOptions): Promise<ChangeReport> {
  if (options.copies === undefined) return signInto(new DiskDestination(options.out), paths, options);
  if (options.out !== undefined)
    throw new StrongNameError("invalid-argument", "--copies and --out both say where to write.", "Give one of them.");

  const copies = new Copies(options.copies);
  try {
    const report = await signInto(copies, paths, options);
    // That no reference needs a copy is an answer, and no fault.
    const problems = report.problems.filter(({ code }) => code !== "nothing-matched");
    const ok = problems.length === 0 && !report.summary.refused;
    if (ok && !options.dryRun) await copies.finish();
    return { ...report, ok, problems };
  } finally {
    copies.abandon();
  }
}

function signInto(destination: Destination, paths: readonly string[], options: SignSetOptions): Promise<ChangeReport> {
  const keys = requireList("keys", options.keys);
  const threads = new SigningThreads(
    options.jobs,
    keys.some((key) => !(key instanceof KeyPair || key instanceof PublicKey)),
  );
  const shared = {
    ...options,
    jobs: threads.lanes,
    keys: keys.map((key) => (key instanceof KeyPair ? threads.signerFor(key) : key)),
  };
  return signFileSet(diskSet(paths), destination, shared).finally(() => threads.close());
}
