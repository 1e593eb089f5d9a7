// The global assembly cache, in the layouts of .NET Framework 1 to 4 and of Mono.
import { sameText } from "../base/text.js";
import { isFolder } from "../sets/file-tree.js";
import type { Bitness } from "./assembly-file.js";
import type { Finder } from "./finder.js";
import { displayName, type Identity, type PartialName, parseVersion } from "./identity.js";

/** A folder that holds one folder for each name. */
export interface CacheBase {
  readonly path: string;
  /** The processorArchitecture of all that is in it. */
  readonly architecture?: string;
}

export interface CacheEntry extends Identity {
  readonly token: string;
  readonly architecture?: string;
  /** Of the manifest. */
  readonly path: string;
}

/** Mono's cache is `mono/gac` in its root, which is `lib` in its prefix. */
export const MONO_LAYOUT = { root: "lib", home: "mono", base: "gac" } as const;

/** Below `%windir%`: that of .NET 4, and that of all before it. */
export const WINDOWS_ROOTS = ["Microsoft.NET/assembly", "assembly"];

const WINDOWS_BASES = [
  { name: "GAC_64", architecture: "AMD64", bitness: 64 },
  { name: "GAC_32", architecture: "x86", bitness: 32 },
  { name: "GAC_MSIL", architecture: "MSIL" },
  { name: "GAC" },
];

const ARCHITECTURE_OF_PLATFORM: Readonly<Record<string, string>> = { AnyCPU: "MSIL", x64: "AMD64", Itanium: "IA64" };

const ENTRY_FOLDER = /^(?:v4\.0_)?([\d.]+)_(.*)_([0-9a-f]{16})$/i;

/** In the order in which a process searches them. A root is that of Windows, or any folder from Mono's prefix down. */
export function cacheBases(finder: Finder, roots: readonly string[], bitness: Bitness | undefined): CacheBase[] {
  const { root: lib, home, base } = MONO_LAYOUT;
  return roots.flatMap((root) => [
    ...windowsBases(finder, root, bitness),
    ...[[], [home, base], [lib, home, base]]
      .flatMap((place) => finder.find(root, ...place) ?? [])
      .map((path) => ({ path })),
  ]);
}

export function windowsBases(finder: Finder, root: string, bitness?: Bitness): CacheBase[] {
  return WINDOWS_BASES.flatMap(({ name, architecture, bitness: itsBitness }) => {
    const path = bitness && itsBitness && bitness !== itsBitness ? undefined : finder.find(root, name);
    return path !== undefined && isFolder(finder.tree, path) ? { path, architecture } : [];
  });
}

/** Every installed version. */
export function cacheEntries(
  finder: Finder,
  bases: readonly CacheBase[],
  { name, culture, token }: Omit<Identity, "version">,
): CacheEntry[] {
  return matchingEntries(finder, bases, { name, culture, token });
}

/** Each part that is given must match whole, in any case. The architecture is left to the caller. */
export function matchingEntries(finder: Finder, bases: readonly CacheBase[], wanted?: PartialName): CacheEntry[] {
  const fits = (part: string | null | undefined, actual: string): boolean =>
    part === undefined || (part !== null && sameText(part, actual));
  return bases
    .flatMap((base) =>
      finder.names(base.path).flatMap((name) => (fits(wanted?.name, name) ? entriesNamed(finder, base, name) : [])),
    )
    .filter((entry) => (["version", "culture", "token"] as const).every((part) => fits(wanted?.[part], entry[part])));
}

/** In the order in which they are tried. */
export function manifestNames(name: string): string[] {
  return [`${name}.dll`, `${name}.exe`];
}

/** The folders from Mono's base down to an entry's files. */
export function monoEntryFolders({ name, version, culture, token }: Identity): string[] {
  return [name, `${version}_${culture === "neutral" ? "" : culture.toLowerCase()}_${token}`];
}

export function entryName(entry: CacheEntry): string {
  return displayName(entry) + (entry.architecture ? `, processorArchitecture=${entry.architecture}` : "");
}

/** From what `platformOf` says of a file. */
export function architectureOf(platform: string): string {
  const [processor = ""] = platform.split(" ");
  return ARCHITECTURE_OF_PLATFORM[processor] ?? processor;
}

function entriesNamed(finder: Finder, { path: base, architecture }: CacheBase, name: string): CacheEntry[] {
  const folder = finder.tree.paths.join(base, name);
  return finder.names(folder).flatMap((entry) => {
    const [, number = "", culture, token = ""] = ENTRY_FOLDER.exec(entry) ?? [];
    const version = parseVersion(number);
    if (!version) return [];
    const [path] = manifestNames(name).flatMap((file) => finder.find(folder, entry, file) ?? []);
    if (path === undefined) return [];
    return { name, version, culture: culture || "neutral", token: token.toLowerCase(), architecture, path };
  });
}
