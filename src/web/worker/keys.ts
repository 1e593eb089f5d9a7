// `sn key show`, and the reading of `--ca`.
import { toHex } from "../../base/encodings.js";
import { about, hasCode, StrongNameError } from "../../base/errors.js";
import { certificatesOf } from "../../keys/key-file.js";
import { KeyPair } from "../../keys/key-pair.js";
import { keyOf, openKeyFile, publicHalf } from "../../keys/read-key.js";
import { wellKnownKey } from "../../keys/well-known.js";
import { knownAs } from "../../keys/wording.js";
import { blobSource } from "./blob-source.js";
import type { Dropped } from "./dropped-set.js";

export interface KeyRequest {
  readonly file: Dropped;
  readonly password?: string;
}

/** Nothing private: a worker that signs opens the file again. */
export interface KeyFacts {
  readonly isPair: boolean;
  readonly form: string;
  readonly bits: number;
  readonly hash: string;
  readonly token: string;
  /** In hex. */
  readonly publicKey: string;
  readonly knownAs: string | undefined;
}

export interface Locked {
  /** Why the password that was tried does not open it. */
  readonly refusal: string | undefined;
}

export function openKey({ file, password }: KeyRequest): Promise<KeyFacts | Locked> {
  return about(file.path, async () => {
    try {
      const content = await openKeyFile(blobSource(file.blob), { password });
      const key = keyOf(content);
      const half = publicHalf(key);
      const known = wellKnownKey(half.token);
      return {
        isPair: key instanceof KeyPair,
        form: content.form,
        bits: half.bits,
        hash: half.hash,
        token: half.token,
        publicKey: toHex(half.toBytes()),
        knownAs: known && knownAs(known),
      };
    } catch (error) {
      if (!hasCode(error, "password-needed", "wrong-password")) throw error;
      return { refusal: error.code === "wrong-password" ? `${error.reason} ${error.fix}` : undefined };
    }
  });
}

export interface RootFile {
  readonly name: string;
  /** In DER. */
  readonly certificates: readonly Uint8Array[];
}

export async function openRoots(files: readonly Dropped[]): Promise<RootFile[]> {
  const opened: RootFile[] = [];
  for (const { path, blob } of files) {
    const certificates = await about(path, async () => {
      const file = await openKeyFile(blobSource(blob), {}).catch((error: unknown) => {
        if (!hasCode(error, "password-needed", "not-a-key")) throw error;
        const reason = "It holds no certificate that can be read without a password.";
        throw new StrongNameError("not-a-key", reason, "Give the roots in PEM or DER.");
      });
      return certificatesOf(file);
    });
    opened.push({ name: path, certificates });
  }
  return opened;
}
