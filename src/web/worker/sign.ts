// `sn sign --out`, into one file to download.
import { BlobReader, BlobWriter, ZipWriter } from "@zip.js/zip.js";
import { about } from "../../base/errors.js";
import { keyPairOf, openKeyFile } from "../../keys/read-key.js";
import type { ChangeReport } from "../../sets/change-set.js";
import { siblingPath } from "../../sets/file-tree.js";
import { signIntoMemory } from "../../sets/in-memory.js";
import type { SetOptions } from "../../sets/set-options.js";
import { memberNames } from "../../strong-name/member-files.js";
import { blobSource } from "./blob-source.js";
import { type Dropped, droppedSet } from "./dropped-set.js";
import type { KeyRequest } from "./keys.js";

export interface SignRequest {
  readonly files: readonly Dropped[];
  readonly key: KeyRequest;
  readonly add: boolean;
  readonly stripSignatures: boolean;
}

export interface Signed {
  readonly report: ChangeReport;
  /** Undefined if nothing changed. */
  readonly download: File | undefined;
}

export async function sign(
  { files, key: { file, password }, ...options }: SignRequest,
  onProgress: SetOptions["onProgress"],
): Promise<Signed> {
  const pair = await about(file.path, async () => keyPairOf(await openKeyFile(blobSource(file.blob), { password })));
  const set = droppedSet(files);
  // The rest of a folder stays behind, since it may hold the very key.
  const wanted = new Set<string>();
  const { report, changed } = await signIntoMemory(
    set,
    { ...options, keys: [pair], onProgress },
    ({ path }, source) => {
      wanted.add(path);
      for (const name of memberNames(source)) wanted.add(siblingPath(set.tree, path, name));
    },
  );
  const results = files.flatMap(({ path, blob }) => {
    const content = (changed.get(path) as Uint8Array<ArrayBuffer> | undefined) ?? (wanted.has(path) ? blob : null);
    return content ? new File([content], path, { type: "application/octet-stream" }) : [];
  });
  return { report, download: changed.size > 0 ? await asOneFile(results) : undefined };
}

async function asOneFile(files: readonly File[]): Promise<File | undefined> {
  if (files.length === 1 && !files[0]?.name.includes("/")) return files[0];
  const zip = new ZipWriter(new BlobWriter(), { useWebWorkers: false });
  for (const file of files) await zip.add(file.name, new BlobReader(file));
  return new File([await zip.close()], "signed.zip", { type: "application/zip" });
}
