import type { ChangeReport } from "../../sets/change-set.js";
import { type SignSetOptions, signFileSet } from "../../sets/sign-set.js";
import { type ChangeOptions, DiskDestination } from "./destination.js";
import { diskSet } from "./inputs.js";

export interface SignPathsOptions extends SignSetOptions, ChangeOptions {}

/** One job: if the report is not `ok`, no file was changed. */
export async function signPaths(paths: readonly string[], options: SignPathsOptions): Promise<ChangeReport> {
  return signFileSet(diskSet(paths), new DiskDestination(options.out), options);
}
