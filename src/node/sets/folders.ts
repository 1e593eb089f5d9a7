// Lists folders on disk, apart from those that are excluded.
import { readdirSync, statSync } from "node:fs";
import { compareText } from "../../base/text.js";
import type { Location } from "../../sets/location.js";
import type { Selection } from "../../sets/selection.js";
import { SYSTEM } from "../path-syntax.js";
import { join, realFolder } from "../real-paths.js";
import { attempt } from "../system-errors.js";

export interface Found {
  readonly location: Location;
  readonly name: string;
  readonly isFolder: boolean;
  readonly isLink: boolean;
}

export class Folders {
  readonly #selection: Selection;
  readonly #onUnreadable: (folder: Location) => void;

  constructor(selection: Selection, onUnreadable: (folder: Location) => void) {
    this.#selection = selection;
    this.#onUnreadable = onUnreadable;
  }

  list(folder: Location): Found[] {
    if (folder.relativePath !== "" && this.#selection.excludes(folder)) return [];
    const entries = attempt(() => readdirSync(SYSTEM.openable(folder.path), { withFileTypes: true }));
    if (!entries) this.#onUnreadable(folder);
    return (entries ?? [])
      .sort((a, b) => compareText(a.name, b.name))
      .map((entry) => {
        const { name } = entry;
        const path = join(folder.path, name);
        const isLink = entry.isSymbolicLink();
        const isFolder = (isLink ? attempt(() => statSync(path)) : entry)?.isDirectory() ?? false;
        const relativePath = folder.relativePath === "" ? name : folder.relativePath + SYSTEM.separator + name;
        return { location: { path, relativePath }, name, isFolder, isLink };
      });
  }

  /** Each folder is listed once. Linked ones come last, so that a file is found by its real path if that is in the set. */
  allBelow(tops: readonly Location[]): Found[] {
    const found: Found[] = [];
    const queue = [...tops];
    const listed = new Set<string>();
    const descend = (folder: Location): void => {
      if (folder.relativePath !== "" && this.#selection.excludes(folder)) return;
      if (listed.size === listed.add(realFolder(folder.path)).size) return;
      for (const child of this.list(folder)) {
        found.push(child);
        if (child.isFolder && child.isLink) queue.push(child.location);
        else if (child.isFolder) descend(child.location);
      }
    };
    for (const folder of queue) descend(folder);
    return found;
  }
}
