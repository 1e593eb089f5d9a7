// Named key pairs. Each has a file of its own, made in one step, so that writers need no lock and damage stays local.
import { readdirSync, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import { sourceOf } from "../../base/byte-source.js";
import { encodeUtf8, fromBase64, toBase64, toHex } from "../../base/encodings.js";
import { StrongNameError } from "../../base/errors.js";
import { hashBytes } from "../../crypto/hash.js";
import { KeyPair } from "../../keys/key-pair.js";
import { PRIVATE_MODE, StagedFile } from "../atomic-write.js";
import { patiently } from "../busy-files.js";
import { join } from "../real-paths.js";
import { reading, unless, writing } from "../system-errors.js";
import { makePrivateFolder, storeHome } from "./home.js";
import { type ContainerScope, readSettings } from "./settings.js";
import { asText, encodeStored, readStored, type StoredFormat } from "./versioned-json.js";

export interface Container {
  readonly name: string;
  readonly pair: KeyPair;
}

const FORMAT: StoredFormat<Container> = {
  name: "key container",
  version: 1,
  decode: ({ name, keyPair }) => ({ name: asText(name), pair: KeyPair.fromBlob(fromBase64(asText(keyPair))) }),
  encode: ({ name, pair }) => ({ name, keyPair: toBase64(pair.toBytes()) }),
};

export function readContainer(name: string): KeyPair {
  const container = readStored(pathOf(name), FORMAT);
  if (container) return container.pair;
  const scope = readSettings().containers;
  throw new StrongNameError(
    "container-not-found",
    `There is no such container among the ${scope} containers.`,
    "sn key list shows them all, sn -m switches between user and machine, and sn -i installs one.",
  );
}

export async function installContainer(name: string, pair: KeyPair): Promise<void> {
  const path = pathOf(name);
  makePrivateFolder(dirname(path));
  const content = sourceOf(encodeStored({ name, pair }, FORMAT));
  if ((await StagedFile.create(path, content, { mode: PRIVATE_MODE })).commitIfNew()) return;
  const reason = `The container holds the key ${readContainer(name).publicKey.token} already.`;
  throw new StrongNameError("already-exists", reason, "Choose another name, or delete it first with sn -d.");
}

export function deleteContainer(name: string): void {
  readContainer(name);
  const path = pathOf(name);
  writing(path, () => unless(["ENOENT"], () => patiently(() => unlinkSync(path))));
}

/** A damaged container comes as its error, so that it does not hide the others. */
export function listContainers(scope: ContainerScope): (Container | StrongNameError)[] {
  const folder = folderOf(scope);
  const files = reading(folder, () => unless(["ENOENT"], () => readdirSync(folder))) ?? [];
  return files
    .filter((file) => file.endsWith(".json"))
    .flatMap((file) => {
      try {
        return readStored(join(folder, file), FORMAT) ?? [];
      } catch (error) {
        if (error instanceof StrongNameError) return error;
        throw error;
      }
    });
}

/** The name is hashed, so no name can be a path, too long, or reserved. As on Windows, case does not count. */
function pathOf(name: string): string {
  if (name === "") throw new StrongNameError("invalid-argument", "The container's name is empty.", "Give it a name.");
  const fileName = `${toHex(hashBytes("sha256", encodeUtf8(name.normalize().toLowerCase())))}.json`;
  return join(folderOf(readSettings().containers), fileName);
}

function folderOf(scope: ContainerScope): string {
  return join(storeHome(), "containers", scope);
}
