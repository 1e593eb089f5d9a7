// Which entries of an archive may be unpacked to each place.
import { StrongNameError } from "../base/errors.js";
import { badArchive, type Entry } from "./archive.js";
import { placeKey } from "./entry-names.js";

export class Places {
  readonly #entries = new Map<string, Entry[]>();

  constructor(entries: readonly Entry[]) {
    for (const entry of entries) {
      for (const key of new Set(entry.places.map(placeKey))) {
        const others = this.#entries.get(key);
        if (others) others.push(entry);
        else this.#entries.set(key, [entry]);
      }
    }
  }

  /** Refuses an entry that some consumer would overwrite with another, or another with. */
  requireAlone(entry: Entry): void {
    const other = this.#at(entry.places).find((rival) => rival !== entry);
    if (other) throw duplicates(entry.name, other.name);
  }

  /** The entry with this file name in the folder of `entry`. */
  beside(entry: Entry, fileName: string): Entry {
    const [found, another] = this.#at(entry.places.map((place) => folderOf(place) + fileName));
    if (found && !another) return found;
    throw found && another
      ? new StrongNameError("read-failed", duplicates(found.name, another.name).reason, "Pack it again.")
      : new StrongNameError("not-found", `The archive has no ${fileName} beside it.`, "Pack it too.");
  }

  #at(places: readonly string[]): Entry[] {
    return [...new Set(places.flatMap((place) => this.#entries.get(placeKey(place))?.slice(0, 2) ?? []))];
  }
}

/** With its last slash. */
export function folderOf(name: string): string {
  return name.slice(0, Math.max(name.lastIndexOf("/"), name.lastIndexOf("\\")) + 1);
}

export function duplicates(name: string, other: string): StrongNameError {
  const which = name === other ? `named "${name}"` : `for one place, "${name}" and "${other}"`;
  return badArchive(`It has duplicate entries ${which}, so what is checked need not be what is unpacked.`);
}
