import { requireList } from "../../base/errors.js";
import { KeyPair } from "../../keys/key-pair.js";
import { PublicKey } from "../../keys/public-key.js";
import type { ChangeReport } from "../../sets/change-set.js";
import { type SignSetOptions, signFileSet } from "../../sets/sign-set.js";
import { type ChangeOptions, DiskDestination } from "./destination.js";
import { diskSet } from "./inputs.js";
import { SigningThreads } from "./signing-threads.js";

export interface SignPathsOptions extends SignSetOptions, ChangeOptions {}

/** One job: if the report is not `ok`, no file was changed. */
export async function signPaths(paths: readonly string[], options: SignPathsOptions): Promise<ChangeReport> {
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
  return signFileSet(diskSet(paths), new DiskDestination(options.out), shared).finally(() => threads.close());
}
