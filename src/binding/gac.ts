// The global assembly cache, in the layouts of .NET Framework 1 to 4 and of Mono.
import { sameText } from "../base/text.js";
import type { Bitness } from "./assembly-file.js";
import type { Finder } from "./finder.js";
import { type Identity, parseVersion } from "./identity.js";

export interface CacheEntry {
  readonly version: string;
  readonly path: string;
}

const ENTRY_FOLDER = /^(?:v4\.0_)?([\d.]+)_(.*)_([0-9a-f]{16})$/i;

/** The folders that hold one folder for each name, in the order in which a process searches them. */
export function cacheBases(finder: Finder, roots: readonly string[], bitness: Bitness | undefined): string[] {
  const native = bitness ? [`GAC_${bitness}`] : ["GAC_64", "GAC_32"];
  const places = [...native, "GAC_MSIL", "GAC", "", "mono/gac", "lib/mono/gac"];
  return roots.flatMap((root) => places.flatMap((place) => finder.follow(root, place) ?? []));
}

/** Every installed version. */
export function cacheEntries(
  finder: Finder,
  bases: readonly string[],
  { name, culture, token }: Omit<Identity, "version">,
): CacheEntry[] {
  return bases
    .flatMap((base) => finder.find(base, name) ?? [])
    .flatMap((folder) =>
      finder.names(folder).flatMap((entry) => {
        const [, number = "", itsCulture, itsToken] = ENTRY_FOLDER.exec(entry) ?? [];
        const version = parseVersion(number);
        if (!version || itsToken?.toLowerCase() !== token || !sameText(itsCulture || "neutral", culture)) return [];
        const path = finder.find(folder, entry, `${name}.dll`) ?? finder.find(folder, entry, `${name}.exe`);
        return path === undefined ? [] : { version, path };
      }),
    );
}
