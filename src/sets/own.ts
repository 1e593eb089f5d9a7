// `--own`: of all that is published, only the app's own projects are judged. Its deps.json says which those are.
import { placeKey, unescaped } from "../archives/entry-names.js";
import { folderOf } from "../archives/places.js";
import { counted } from "../base/text.js";
import type { Finding } from "../strong-name/findings.js";
import type { Examined, Findings } from "./examine.js";
import { type FileTree, namesIn } from "./file-tree.js";
import { flatPath, type Input, type Location } from "./location.js";
import { isDependencyList, type Selection } from "./selection.js";

/** The deps.json files that speak for the inputs: beside each, and in the folders above it up to the one that was named. */
export function withDependencyLists(tree: FileTree, inputs: readonly Input[]): Input[] {
  const { join, resolve } = tree.paths;
  const byPlace = new Map(inputs.map((input) => [resolve(input.path), input]));
  const seen = new Set<string>();
  for (const { path, relativePath } of inputs) {
    const levels = Math.max(relativePath.split(/[/\\]/).length, /\.resources\.dll$/i.test(path) ? 2 : 1);
    for (let level = 0, folder = tree.paths.dirname(path); level < levels; level++, folder = above(tree, folder)) {
      if (seen.size === seen.add(resolve(folder)).size) continue;
      for (const name of namesIn(tree, folder).filter(isDependencyList)) {
        const list = { path: join(folder, name), relativePath: name, isNamed: false, role: "dependencies" } as const;
        if (!byPlace.has(resolve(list.path))) byPlace.set(resolve(list.path), list);
      }
    }
  }
  return [...byPlace.values()];
}

/** Keeps the projects' assemblies, the single-file apps that hold them, and whatever could not be opened. */
export function ownPart(
  { files, lists }: Findings,
  tree: FileTree,
  selection: Selection,
): { files: Examined[]; problems: Finding[] } {
  const keyOf = (path: string): string => placeKey(unescaped(tree.paths.resolve(path)));
  const placeOf = ({ location }: Examined): string => keyOf(flatPath(location));
  const present = new Set(files.map(placeOf));
  const hosts = new Map(files.filter(({ isBundle }) => isBundle).map((host) => [placeOf(host), host.location]));

  const [described, wanted] = [new Set<string>(), new Set<string>()];
  const problems: Finding[] = [];
  for (const { location, projects } of lists) {
    // What is left out of a single-file app lies beside it.
    const host = hosts.get(keyOf(tree.paths.dirname(flatPath(location))));
    const anchors = host ? [location, host] : [location];
    for (const anchor of anchors) described.add(keyOf(tree.paths.dirname(flatPath(anchor))));
    if (host) wanted.add(keyOf(flatPath(host)));
    for (const asset of projects) {
      const places = anchors.map((anchor) => beside(anchor, asset));
      const isFound = (place: Location): boolean => present.has(keyOf(flatPath(place))) || tree.has(flatPath(place));
      for (const place of places) wanted.add(keyOf(flatPath(place)));
      if (places.some(isFound) || selection.roleOf(beside(location, asset)) !== "file") continue;
      const message = `${location.path} lists ${asset} as a project's, but it is missing. Publish the app again.`;
      problems.push({ code: "missing", message });
    }
  }

  const own = files.filter((file) => file.isUnread || wanted.has(placeOf(file)));
  const undescribed = files.filter(
    (file) => !file.isUnread && file.report.state !== "native" && !isWithinAny(placeOf(file), described),
  );
  if (undescribed.length > 0 || described.size === 0) problems.push(noDependencyList(undescribed));
  return { files: own, problems };
}

/** Some 90 of the runtime's files fail in a self-contained app, and its author cannot mend them. */
export function suggestOwn(examined: readonly Examined[]): Finding[] {
  const reports = examined.map(({ report }) => report);
  const hasRuntime = reports.some(({ name, state }) => name === "System.Private.CoreLib" && state !== "webcil");
  if (!hasRuntime || reports.every(({ ok }) => ok)) return [];
  const message =
    "This holds the .NET runtime, as a self-contained app does, and many of its files do not verify as Microsoft ships them. Add --own to judge only the app's own projects.";
  return [{ code: "self-contained", message }];
}

function noDependencyList([first, ...others]: readonly Examined[]): Finding {
  const more = others.length > 0 ? ` and ${counted(others.length, "other file")}` : "";
  const subject = first ? ` for ${first.report.path}${more}` : "";
  return {
    code: "no-deps-json",
    message: `No deps.json was found${subject}, and --own needs one to tell the app's projects from the rest. Name the folder that dotnet publish wrote, or leave out --own.`,
  };
}

function above({ paths }: FileTree, folder: string): string {
  return [".", ".."].includes(paths.basename(folder)) ? paths.join(folder, "..") : paths.dirname(folder);
}

function beside({ path, relativePath, entryName }: Location, asset: string): Location {
  const nameLength = relativePath.length - folderOf(relativePath).length;
  const renamed = (text: string): string => text.slice(0, text.length - nameLength) + asset;
  return { path: renamed(path), relativePath: renamed(relativePath), entryName: entryName && renamed(entryName) };
}

function isWithinAny(place: string, folders: ReadonlySet<string>): boolean {
  for (let end = place.lastIndexOf("/"); end >= 0; end = end === 0 ? -1 : place.lastIndexOf("/", end - 1)) {
    if (folders.has(place.slice(0, end)) || folders.has(place.slice(0, end + 1))) return true;
  }
  return false;
}
