// What a build tool reads and writes: whole files, all or nothing, and never over an input or a key.
import { statSync } from "node:fs";
import { readBytes, sourceOf } from "../base/byte-source.js";
import type { NamedFile } from "../base/bytes.js";
import { hasCode, StrongNameError } from "../base/errors.js";
import { openKeyFile } from "../keys/read-key.js";
import { StagedFile } from "./atomic-write.js";
import { withFile } from "./file-source.js";
import { attempt, fileError } from "./system-errors.js";

const MAX_GIGABYTES = 2;

export function readWholeFile(path: string): Promise<Uint8Array> {
  return withFile(path, (source) => {
    if (source.size < MAX_GIGABYTES * 2 ** 30) return readBytes(source);
    throw new StrongNameError(
      "read-failed",
      `It has ${MAX_GIGABYTES} GiB or more.`,
      "Check that it is the right file.",
    );
  });
}

export async function writeBuiltFiles(files: readonly NamedFile[]): Promise<void> {
  const staged: StagedFile[] = [];
  try {
    for (const { path, bytes } of files) {
      await requireReplaceable(path);
      staged.push(await StagedFile.create(path, sourceOf(bytes)));
    }
    StagedFile.commitAll(staged);
  } finally {
    StagedFile.discardAll(staged);
  }
}

async function requireReplaceable(path: string): Promise<void> {
  const old = attempt(() => statSync(path));
  if (!old) return;
  if (old.isDirectory()) throw fileError("write-failed", path, "EISDIR");
  const reason = !old.isFile()
    ? "It is not a regular file."
    : (await holdsPrivateKey(path)) && "It holds a private key.";
  if (reason) throw new StrongNameError("write-failed", reason, "Name another file for the output.", { path });
}

function holdsPrivateKey(path: string): Promise<boolean> {
  return withFile(path, async (source) => (await openKeyFile(source, {})).privateKeys.length > 0).catch(
    (error: unknown) => {
      if (!(error instanceof StrongNameError)) throw error;
      return hasCode(error, "password-needed", "wrong-password");
    },
  );
}
