// Finds files as Windows does, in any letter case and with either slash.
import { type FileTree, folderAbove, namesIn } from "../sets/file-tree.js";

const ROOT = /^(?:[a-z]:)?[\\/]/i;

/** Lists each folder once. A name from a file is only looked up in a list, so it cannot lead elsewhere. */
export class Finder {
  readonly tree: FileTree;
  readonly #folders = new Map<string, { names: Set<string>; byFoldedName: Map<string, string> }>();

  constructor(tree: FileTree) {
    this.tree = tree;
  }

  names(folder: string): string[] {
    return [...this.#listing(folder).names];
  }

  find(folder: string, ...names: string[]): string | undefined {
    let path = folder;
    for (const name of names) {
      const listing = this.#listing(path);
      const found = listing.names.has(name) ? name : listing.byFoldedName.get(name.toLowerCase());
      if (found === undefined) return undefined;
      path = this.tree.paths.join(path, found);
    }
    return path;
  }

  /** A path or a file URL from a config. */
  follow(base: string, href: string): string | undefined {
    if (isRemote(href)) return undefined;
    const text = localPath(href);
    const [root = ""] = ROOT.exec(text) ?? [];
    if (root && this.tree.has(text)) return text;
    let path: string | undefined = root.replace("\\", "/") || base;
    for (const part of text.slice(root.length).split(/[\\/]/)) {
      if (path === undefined || part === "" || part === ".") continue;
      path = part === ".." ? folderAbove(this.tree, path) : this.find(path, part);
    }
    return path;
  }

  isWithin(folder: string, path: string): boolean {
    const closed = (place: string): string => this.tree.paths.resolve(place).replace(/[\\/]+|(?<![\\/])$/g, "/");
    return closed(path).startsWith(closed(folder));
  }

  #listing(folder: string): { names: Set<string>; byFoldedName: Map<string, string> } {
    let listing = this.#folders.get(folder);
    if (!listing) {
      const names = namesIn(this.tree, folder).sort();
      listing = { names: new Set(names), byFoldedName: new Map(names.map((name) => [name.toLowerCase(), name])) };
      this.#folders.set(folder, listing);
    }
    return listing;
  }
}

/** Merely to look for a file on a share would contact its server. */
export function isRemote(href: string): boolean {
  return /^([a-z][a-z\d+.-]+:|[\\/]{2})/i.test(localPath(href));
}

/** People write `file://C:\a` and `file://a.config` as well as `file:///C:/a`. */
function localPath(href: string): string {
  const [, path] = /^file:(?:[\\/]{2})?(.*)$/is.exec(href.trim()) ?? [];
  if (path === undefined) return href.trim();
  const withDrive = path.replace(/^[\\/](?=[a-z]:)/i, "");
  try {
    return decodeURIComponent(withDrive);
  } catch {
    return withDrive;
  }
}
