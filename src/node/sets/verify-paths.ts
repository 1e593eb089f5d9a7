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
  readonly authenticode?: {
    /** In DER. The platform's by default. */
    readonly roots?: readonly Uint8Array[];
    /** Subjects, common names or thumbprints, of which a trusted signer must have one. */
    readonly publishers?: readonly string[];
  };
}

/** Rejects only for bad options or a path that does not exist. A file that cannot be read is in the report. */
export async function verifyPaths(paths: readonly string[], options: VerifyPathsOptions = {}): Promise<VerifyReport> {
  const { like, skipList, authenticode } = options;
  return verifyFileSet(diskSet(paths), examineInThreads, options, {
    earlier: like?.length ? diskSet(like) : undefined,
    skipList: skipList ? await (await import("../stores/skip-list.js")).loadSkipList() : undefined,
    authenticode: authenticode && {
      roots: authenticode.roots ?? (await (await import("../certificates.js")).platformRoots()),
      publishers: authenticode.publishers,
    },
  });
}

export function inspectPaths(paths: readonly string[], options: SetOptions = {}): Promise<InspectReport> {
  return inspectFileSet(diskSet(paths), examineInThreads, options);
}
