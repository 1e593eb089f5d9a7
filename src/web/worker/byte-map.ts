// Finds one file of a set again, to cut it into parts.
import { findInputs } from "../../sets/file-set.js";
import type { Selection } from "../../sets/selection.js";
import { visitInput } from "../../sets/walk.js";
import { type Dropped, droppedSet } from "./dropped-set.js";
import { type Part, partsOf } from "./parts.js";

export interface MapRequest {
  readonly files: readonly Dropped[];
  readonly path: string;
  /** An entry `a.zip!b.dll` and the entry `b.dll` of `a.zip` have one path. This counts such files before it. */
  readonly twinsBefore: number;
}

/** Null for what is not a PE file. */
export async function mapBytes({ files, path, twinsBefore }: MapRequest): Promise<Part[] | null> {
  const platform = droppedSet(files.filter((file) => `${path}!`.startsWith(`${file.path}!`)));
  const { selection: usual, inputs } = await findInputs(platform, {}, { bundles: true });
  // Only the entries on the way to it are unpacked.
  const forEntries: Selection["forEntries"] = (entries) => {
    const onTheWay = entries.filter(({ name }) => `${path}!`.includes(`!${name}!`));
    const names = new Set(onTheWay.flatMap(({ name, places }) => [name, ...places]));
    return {
      ...usual,
      roleOf: (place, isAnyType) => (names.has(place.entryName ?? "") ? usual.roleOf(place, isAnyType) : undefined),
    };
  };
  const selection = { ...usual, forEntries };
  const maps: (Part[] | null)[] = [];
  for (const input of inputs) {
    await visitInput(input, {
      platform,
      selection,
      signal: undefined,
      onFile: async (file) => void (file.path === path && maps.push(partsOf(file.source))),
      onFailure: (file) => void (file.path === path && maps.push(null)),
    });
  }
  return maps[twinsBefore] ?? null;
}
