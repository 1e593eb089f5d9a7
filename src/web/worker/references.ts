// `sn bind`, on each program, web app and folder of libraries in a set.
import { mayBeBundle } from "../../archives/bundle.js";
import type { ByteSource } from "../../base/byte-source.js";
import { type FileSet, findInputs } from "../../sets/file-set.js";
import { unlessUnreadable } from "../../sets/file-tree.js";
import { flatPath, type Input } from "../../sets/location.js";
import { NamedTree } from "../../sets/memory-tree.js";
import { selectionOf } from "../../sets/selection.js";
import type { SetOptions } from "../../sets/set-options.js";
import { startsLikeZip, visitInput } from "../../sets/walk.js";
import { type Dropped, droppedSet } from "./dropped-set.js";
import { type Scope, scopesOf } from "./scopes.js";

/** With the configs, which a bind reads and a check does not. */
const UNPACKED = ["*.{dll,exe,netmodule,winmd,config}", "*.runtimeconfig.json"];

export async function followReferences(
  files: readonly Dropped[],
  onProgress: SetOptions["onProgress"],
): Promise<Scope[]> {
  const set = droppedSet(files);
  const { inputs } = await findInputs(set, {}, { bundles: true });
  let done = 0;
  const step = (): void => onProgress?.({ done: ++done, total: inputs.length });
  const plain: string[] = [];
  const inArchives: Scope[][] = [];
  for (const input of inputs) {
    if (await isPlain(set, input)) plain.push(input.path);
    else {
      const tree = await unpacked(set, input);
      inArchives.push(await scopesOf(tree, [...tree.files.keys()]));
      step();
    }
  }
  return [...(await scopesOf(set.tree, plain, step)), ...inArchives.flat()];
}

async function isPlain({ tree }: FileSet, { path, role, isNamed }: Input): Promise<boolean> {
  if (role !== "file") return false;
  if (/\.dll$/i.test(path)) return true;
  const holdsFiles = (source: ByteSource): boolean => mayBeBundle(source) || (isNamed && startsLikeZip(source));
  return !(await tree.open(path, holdsFiles).catch(unlessUnreadable));
}

/** The archive as a folder. What cannot be read is left out: the check has reported it. */
async function unpacked(platform: FileSet, input: Input): Promise<NamedTree<ByteSource>> {
  const entries = new Map<string, ByteSource>();
  await visitInput(input, {
    platform,
    selection: await selectionOf(platform.tree, { include: UNPACKED }, { bundles: true }),
    signal: undefined,
    async onFile({ source, isBundle, ...file }) {
      if (!isBundle) entries.set(flatPath(file).replaceAll("\\", "/"), source);
      return undefined;
    },
    onFailure() {},
  });
  return new NamedTree(entries, (source) => source);
}
