import type { ByteSource } from "../base/byte-source.js";
import type { Signer } from "../keys/signer.js";
import { withChecksum } from "../pe/checksum.js";
import { PeImage } from "../pe/image.js";
import { withFreshMemberHashes } from "../rewrite/rehash.js";
import { type Signed, type SignOptions, sign } from "../strong-name/sign.js";
import { examineWithMembers, type Verification, type VerifyOptions } from "../strong-name/verify.js";
import { StagedFile } from "./atomic-write.js";
import { filesBeside, withFile } from "./file-source.js";

export interface SignFileOptions extends SignOptions {
  /** First brings the hashes of a multi-file assembly's other files up to date. */
  readonly rehash?: boolean;
}

export interface SignFileResult {
  /** The file had an Authenticode signature, and must now be given a new one. */
  readonly brokeAuthenticode: boolean;
}

/** Checks member files too. Any content gets a state: it rejects only if the file cannot be read. */
export function verifyFile(path: string, options: VerifyOptions = {}): Promise<Verification> {
  return withFile(path, async (source) => (await examineWithMembers(source, filesBeside(path), options)).result);
}

/** Signs in place an assembly that was built for the signer's key. On any failure the file is untouched. */
export function signFile(path: string, signer: Signer, options: SignFileOptions = {}): Promise<SignFileResult> {
  return changeFile(path, async (source) =>
    sign(options.rehash ? await withFreshMemberHashes(source, filesBeside(path)) : source, signer, options),
  );
}

/** @internal Also says whether any hash had changed. */
export async function rehashFile(path: string): Promise<SignFileResult & { isNew: boolean }> {
  let isNew = false;
  const result = await changeFile(path, async (source) => {
    const fresh = await withFreshMemberHashes(source, filesBeside(path));
    isNew = fresh !== source;
    return { file: isNew ? withChecksum(fresh) : source, isNew, verifies: () => true };
  });
  return { ...result, isNew };
}

/** @internal */
export async function changeFile(
  path: string,
  change: (source: ByteSource) => Promise<Signed>,
): Promise<SignFileResult> {
  const { staged, brokeAuthenticode } = await withFile(path, async (source) => {
    const { file, isNew, verifies } = await change(source);
    const brokeAuthenticode = isNew && new PeImage(source).directory("certificates") !== undefined;
    return { staged: await StagedFile.create(path, file, { check: verifies }), brokeAuthenticode };
  });
  // Windows cannot replace a file that is still open.
  staged.commit();
  return { brokeAuthenticode };
}
