// Compares a release with an earlier one. A changed token breaks every program that was built against that.
import type { Finding } from "./findings.js";
import type { Verification } from "./verify.js";

export interface Placed extends Pick<Verification, "name" | "culture" | "token"> {
  readonly path: string;
  /** The path within the folder or the package, which stays the same from one release to the next. */
  readonly place: string;
}

/** By the new release's paths, and for what is gone by the earlier one's. */
export function compareReleases(
  earlier: readonly Placed[],
  current: readonly Placed[],
): { changed: Map<string, Finding>; missing: Finding[] } {
  const [before, after] = [byIdentity(earlier), byIdentity(current)];
  const tops = new Set(current.map(topFolder));
  const hasSameLayout = earlier.some((file) => tops.has(topFolder(file)));
  const changed = new Map<string, Finding>();
  const missing: Finding[] = [];
  for (const [identity, olds] of before) {
    const news = after.get(identity) ?? [];
    for (const file of news) {
      const atSamePlace = olds.filter((old) => placeOf(old) === placeOf(file));
      const tokens = (atSamePlace.length > 0 ? atSamePlace : olds).flatMap(({ token }) => token ?? []);
      if (tokens.length === 0 || tokens.includes(file.token ?? "")) continue;
      const now = file.token === null ? "it has none now" : `now it is ${file.token}`;
      const message = `Its token was ${tokens[0]} in the earlier release, and ${now}. Sign it with the earlier key.`;
      changed.set(file.path, { code: "token-changed", message });
    }
    // A target that was renamed still has its copy. One that was dropped does not.
    if (news.length > 0 && (!hasSameLayout || news.length >= olds.length)) continue;
    for (const old of olds.filter((file) => !news.some((other) => placeOf(other) === placeOf(file)))) {
      const message = `${old.path} of the earlier release is missing. Put it back, or leave it out with --exclude.`;
      missing.push({ code: "missing", message });
    }
  }
  return { changed, missing };
}

function placeOf({ place }: Placed): string {
  return place.toLowerCase();
}

function topFolder(file: Placed): string {
  return placeOf(file).replace(/\/.*/s, "");
}

function byIdentity(files: readonly Placed[]): Map<string, Placed[]> {
  const groups = new Map<string, Placed[]>();
  for (const file of files.filter(({ name }) => name !== null)) {
    const identity = `${file.name}/${file.culture}`.toLowerCase();
    groups.set(identity, [...(groups.get(identity) ?? []), file]);
  }
  return groups;
}
