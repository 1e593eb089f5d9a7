import type { TrustOptions } from "../../authenticode/report.js";
import type { SetOptions } from "../../sets/set-options.js";
import {
  type GateOptions,
  type InspectReport,
  inspectFileSet,
  type VerifyReport,
  verifyFileSet,
} from "../../sets/verify-set.js";
import { diskSet } from "./inputs.js";
import { examineInThreads } from "./pool.js";

export interface VerifyPathsOptions extends GateOptions {
  /** The paths of an earlier release, none of whose assemblies may have changed its token or be missing. */
  readonly like?: readonly string[];
  /** Heeds the skip list of `sn -Vr`. */
  readonly skipList?: boolean;
  /** Also requires of every file, native ones too, an Authenticode signature that chains to a root. */
  readonly authenticode?: Partial<TrustOptions>;
  /** Also requires of every NuGet package a trusted signature of its own. For both, the roots are the platform's by default. */
  readonly packageSignature?: Partial<TrustOptions>;
}

/** Rejects only for bad options or a path that does not exist. A file that cannot be read is in the report. */
export async function verifyPaths(paths: readonly string[], options: VerifyPathsOptions = {}): Promise<VerifyReport> {
  const { like, skipList, authenticode, packageSignature } = options;
  const trust = await withRoots(authenticode);
  return verifyFileSet(diskSet(paths), examineInThreads, options, {
    earlier: like?.length ? diskSet(like) : undefined,
    skipList: skipList ? await (await import("../stores/skip-list.js")).loadSkipList() : undefined,
    authenticode: trust,
    packageSignature: packageSignature === authenticode ? trust : await withRoots(packageSignature),
  });
}

async function withRoots(options: Partial<TrustOptions> | undefined): Promise<TrustOptions | undefined> {
  return (
    options && { ...options, roots: options.roots ?? (await (await import("../certificates.js")).platformRoots()) }
  );
}

export function inspectPaths(paths: readonly string[], options: SetOptions = {}): Promise<InspectReport> {
  return inspectFileSet(diskSet(paths), examineInThreads, options);
}
