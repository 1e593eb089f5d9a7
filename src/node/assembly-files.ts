import type { Signer } from "../keys/signer.js";
import { sign } from "../strong-name/sign.js";
import { type Verification, type VerifyOptions, verify } from "../strong-name/verify.js";
import { StagedFile } from "./atomic-write.js";
import { withFile } from "./file-source.js";

export interface SignFileResult {
  /** The file had an Authenticode signature, and must now be given a new one. */
  readonly brokeAuthenticode: boolean;
}

/** Any content gets a state. It rejects only if the file cannot be read. */
export function verifyFile(path: string, options: VerifyOptions = {}): Promise<Verification> {
  return withFile(path, (source) => verify(source, options));
}

/** Signs in place an assembly that was built for the signer's key. On any failure the file is untouched. */
export async function signFile(path: string, signer: Signer): Promise<SignFileResult> {
  const { staged, brokeAuthenticode } = await withFile(path, async (source) => {
    const { file, verifies, breaksAuthenticode } = await sign(source, signer);
    return { staged: new StagedFile(path, file, { check: verifies }), brokeAuthenticode: breaksAuthenticode };
  });
  // Windows cannot replace a file that is still open.
  staged.commit();
  return { brokeAuthenticode };
}
