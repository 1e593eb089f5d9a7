// What only the disk can say of a path: where its links lead, and whether two spellings are one place.
import { existsSync, readdirSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { StrongNameError } from "../base/errors.js";
import { foldedPath, SYSTEM, WINDOWS } from "./path-syntax.js";
import { attempt, unless } from "./system-errors.js";

const { absolute, basename, dirname } = SYSTEM;

/** The native call fails for every path on some RAM disks of Windows. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(SYSTEM.openable(path));
  } catch (error) {
    if (!existsSync(path)) throw error;
    return attempt(() => realpathSync(absolute(path))) ?? absolute(path);
  }
}

/** The real file behind a path, even if a link points to one that does not exist yet. */
export function followLinks(path: string): string {
  const real = unless(["ENOENT"], () => realPath(path));
  if (real !== undefined) return real;
  const link = unless(["ENOENT", "EINVAL"], () => readlinkSync(path));
  if (link === undefined) return path;
  return followLinks(SYSTEM.splitRoot(link).root ? link : join(realPath(dirname(path)), link));
}

/** As far as it exists. */
export function realFolder(folder: string): string {
  const parent = dirname(folder);
  const real = attempt(() => realPath(folder));
  return absolute(real ?? (parent === folder ? folder : SYSTEM.join(realFolder(parent), basename(folder))));
}

/** Outside Windows, `link/..` is the parent of the link's target, so there it must not be folded away. */
export function join(...parts: string[]): string {
  const tidy = SYSTEM.join(...parts);
  const whole = parts.filter(Boolean).join("/");
  if (SYSTEM === WINDOWS || tidy === whole || !whole.split("/").includes("..")) return tidy;
  const upToDots = whole.slice(0, `/${whole}/`.lastIndexOf("/../") + 2);
  return realFolder(upToDots) === realFolder(SYSTEM.join(upToDots)) ? tidy : whole.replace(/\/{2,}/g, "/");
}

/** For a file or a folder that is about to be written. A colon names a stream of another file, even of one that exists. */
export function requireUsableName(path: string): void {
  const name = basename(path);
  const fault = SYSTEM.nameFault(name);
  if (fault && (name.includes(":") || !existsSync(path)))
    throw new StrongNameError("write-failed", fault, "Choose another name.", { path });
}

/** A map by place. Letter case counts exactly where it does on the disk, which may have folders of both kinds. */
export class PathMap<T> {
  readonly #alike = new Map<string, { path: string; value: T }[]>();
  readonly #realFolders = new Map<string, string>();
  /** A `set` mostly follows a `get` of the same path. */
  #last: { readonly path: string; readonly real: string; readonly folded: string } | undefined;

  get(path: string): T | undefined {
    return this.#find(path)?.value;
  }

  set(path: string, value: T): void {
    const found = this.#find(path);
    const { real, folded } = this.#placeOf(path);
    if (found) found.value = value;
    else this.#alike.set(folded, [...(this.#alike.get(folded) ?? []), { path: real, value }]);
  }

  values(): T[] {
    return [...this.#alike.values()].flat().map(({ value }) => value);
  }

  #find(path: string): { value: T } | undefined {
    const { real, folded } = this.#placeOf(path);
    return this.#alike.get(folded)?.find((known) => samePlace(known.path, real));
  }

  #placeOf(path: string): { real: string; folded: string } {
    if (this.#last?.path === path) return this.#last;
    const folder = dirname(path);
    const realParent = this.#realFolders.get(folder) ?? realFolder(folder);
    this.#realFolders.set(folder, realParent);
    const real = SYSTEM.join(realParent, basename(path));
    this.#last = { path, real, folded: foldedPath(real) };
    return this.#last;
  }
}

/** False where either is not there, or is a key source that is no path. */
export function isSameFile(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && samePlace(realPath(a), realPath(b));
}

/** Of two real paths. Two hard links are two places, since a write replaces only one. */
export function samePlace(a: string, b: string): boolean {
  if (a === b || foldedPath(a) !== foldedPath(b)) return a === b;
  const [first, second] = [a, b].map((path) => attempt(() => statSync(path, { bigint: true })));
  if (!first && !second) return SYSTEM.ignoresCase || ignoresCaseIn(dirname(a));
  const isOneFile = first?.ino === second?.ino && first?.dev === second?.dev;
  return isOneFile && (first?.nlink === 1n || SYSTEM.ignoresCase || ignoresCaseIn(dirname(a)));
}

/** As on macOS, and on a disk of Windows under Linux. It asks for a name that is there, in the other case. */
function ignoresCaseIn(folder: string): boolean {
  const names = attempt(() => readdirSync(folder)) ?? [];
  const name = names.find((candidate) => /[a-z]/i.test(candidate));
  if (name === undefined) return dirname(folder) !== folder && ignoresCaseIn(dirname(folder));
  const other = name.replace(/[a-z]/i, (letter) => (letter < "a" ? letter.toLowerCase() : letter.toUpperCase()));
  return !names.includes(other) && existsSync(SYSTEM.join(folder, other));
}
