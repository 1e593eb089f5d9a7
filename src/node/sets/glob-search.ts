// Finds on disk what a glob means. A part of it that exists is never a pattern.
import { existsSync } from "node:fs";
import { type Part, parseGlob } from "../../sets/glob.js";
import { SYSTEM } from "../path-syntax.js";
import { join } from "../real-paths.js";
import type { Folders, Found } from "./folders.js";

type Match = Omit<Found, "name">;

/** Their relative paths count from the folder at which the pattern starts. */
export async function expandGlob(glob: string, folders: Folders): Promise<Match[]> {
  const { root, rest } = SYSTEM.splitRoot(glob);
  const texts = rest.split("/").filter(Boolean);
  let base = root || ".";
  for (let text = texts[0]; text !== undefined && texts.length > 1; text = texts[0]) {
    const next = join(base, text);
    if (!existsSync(next)) break;
    base = next;
    texts.shift();
  }
  if (!existsSync(SYSTEM.openable(base))) return [];
  // To cmd and PowerShell, `*.*` is everything.
  const pattern = texts.map((text) => (SYSTEM.ignoresCase && text === "*.*" ? "*" : text)).join("/");
  const start = { location: { path: base, relativePath: "" }, isFolder: true, isLink: false };
  return (await parseGlob(pattern, SYSTEM.ignoresCase)).flatMap((alternative) => {
    const parts = alternative.filter(({ text }) => text !== "" && text !== ".");
    let matches: Match[] = [start];
    for (const part of parts) {
      // Linked folders come last, as in any walk.
      const within = matches.filter(({ isFolder }) => isFolder).sort((a, b) => Number(a.isLink) - Number(b.isLink));
      const locations = within.map(({ location }) => location);
      if (part.text === "..") {
        matches = within.map(above);
        continue;
      }
      // A folder that matches is taken whole, so a last `**` is no more than `*`.
      if (part.isAnyDepth && part !== parts.at(-1)) matches = within.concat(folders.allBelow(locations));
      else
        matches = matching(
          part,
          locations.map((folder) => folders.list(folder)),
        );
    }
    return matches;
  });
}

/** Where one folder has `lib[1]`, the `lib1` of another is not meant either. */
function matching(part: Part, listings: readonly Found[][]): Found[] {
  const literals = new Set(part.literalsAmong(listings.flat().map(({ name }) => name)));
  return listings.flatMap((listing) => {
    const itself = listing.filter(({ name }) => part.is(name));
    return itself.length > 0 ? itself : listing.filter(({ name }) => part.matches(name, literals));
  });
}

/** Its relative path never leads upwards, so neither does its place under --out. */
function above({ location: { path, relativePath } }: Match): Match {
  const parent = relativePath.slice(0, Math.max(0, relativePath.lastIndexOf(SYSTEM.separator)));
  return { location: { path: join(path, ".."), relativePath: parent }, isFolder: true, isLink: false };
}
