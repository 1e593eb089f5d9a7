// Which applications need an entry. Windows keeps that in the registry, and Mono not at all.
import { StrongNameError } from "../../base/errors.js";
import { sameText } from "../../base/text.js";
import { asList, asObject, asOneOf, asText, readStored, type StoredFormat } from "../stores/versioned-json.js";
import type { CacheChange } from "./change.js";
import type { MonoCache } from "./roots.js";

export const SCHEMES = ["UNINSTALL_KEY", "FILEPATH", "OPAQUE"] as const;

/** Says that an application needs an assembly. Two are the same if all three values are. */
export interface TracedReference {
  readonly scheme: (typeof SCHEMES)[number];
  readonly id: string;
  readonly description: string;
}

interface Row extends TracedReference {
  /** A display name. */
  readonly assembly: string;
}

const FORMAT: StoredFormat<readonly Row[]> = {
  name: "GAC reference list",
  version: 1,
  decode: ({ references }) =>
    asList(references)
      .map(asObject)
      .map(({ assembly, scheme, id, description }) => ({
        assembly: asText(assembly),
        scheme: asOneOf(scheme, SCHEMES),
        id: asText(id),
        description: asText(description),
      })),
  encode: (references) => ({ references }),
};

/** @internal */
export function requireSoundReference(reference: TracedReference | undefined): void {
  if (reference === undefined) return;
  const { scheme, id, description } = reference ?? {};
  if (SCHEMES.includes(scheme) && typeof id === "string" && id !== "" && typeof description === "string") return;
  const fix = `Give a scheme (${SCHEMES.join(", ")}), an ID that is not empty, and a description.`;
  throw new StrongNameError("invalid-argument", "The traced reference is not complete.", fix);
}

/** @internal */
export class TracedReferences {
  readonly #path: string;
  #rows: readonly Row[];
  #hasChanged = false;

  constructor({ base }: MonoCache) {
    this.#path = `${base}.references.json`;
    this.#rows = readStored(this.#path, FORMAT) ?? [];
  }

  of(assembly: string): TracedReference[] {
    return this.#select(assembly).map(({ scheme, id, description }) => ({ scheme, id, description }));
  }

  add(assembly: string, reference: TracedReference): void {
    if (this.#select(assembly, reference).length > 0) return;
    const { scheme, id, description } = reference;
    this.#rows = [...this.#rows, { assembly, scheme, id, description }];
    this.#hasChanged = true;
  }

  /** All of an assembly's, unless one is named. Says whether there was any. */
  drop(assembly: string, reference?: TracedReference): boolean {
    const dropped = this.#select(assembly, reference);
    this.#rows = this.#rows.filter((row) => !dropped.includes(row));
    this.#hasChanged ||= dropped.length > 0;
    return dropped.length > 0;
  }

  async saveWith(change: CacheChange): Promise<void> {
    if (!this.#hasChanged) return;
    if (this.#rows.length === 0) change.remove(this.#path);
    else change.replace(await change.stageStored(this.#path, this.#rows, FORMAT), this.#path);
  }

  #select(assembly: string, one?: TracedReference): Row[] {
    const isIt = (row: Row): boolean =>
      !one || (row.scheme === one.scheme && row.id === one.id && row.description === one.description);
    return this.#rows.filter((row) => sameText(row.assembly, assembly) && isIt(row));
  }
}
