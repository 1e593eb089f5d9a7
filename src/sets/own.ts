// `--own`: of all that is published, only the app's own projects are judged. Its deps.json says which those are.
import { placeKey, unescaped } from "../archives/entry-names.js";
import { folderOf } from "../archives/places.js";
import { counted } from "../base/text.js";
import type { Finding } from "../strong-name/findings.js";
import type { ExaminedFile, Findings } from "./examine.js";
import { type FileTree, folderAbove, namesIn, unlessUnreadable } from "./file-tree.js";
import { flatPath, type Input, type Location } from "./location.js";
import { isDependencyList, type Selection } from "./selection.js";

/** The deps.json files that speak for the inputs: beside each, and in the folders above it up to the one that was named. */
export function withDependencyLists(tree: FileTree, inputs: readonly Input[]): Input[] {
  const { join, resolve } = tree.paths;
  const known = new Set(inputs.map(({ path }) => resolve(path)));
  const lists: Input[] = [];
  const seen = new Set<string>();
  for (const { path, relativePath } of inputs) {
    const levels = Math.max(relativePath.split(/[/\\]/).length, /\.resources\.dll$/i.test(path) ? 2 : 1);
    for (
      let level = 0, folder = tree.paths.dirname(path);
      level < levels;
      level++, folder = folderAbove(tree, folder)
    ) {
      if (seen.size === seen.add(resolve(folder)).size) continue;
      for (const name of namesIn(tree, folder).filter(isDependencyList)) {
        const list = { path: join(folder, name), relativePath: name, isNamed: false, role: "dependencies" } as const;
        if (!known.has(resolve(list.path))) lists.push(list);
      }
    }
  }
  return [...inputs, ...lists];
}

/** Keeps the projects' assemblies, the single-file apps that hold them, and whatever could not be opened. */
export async function ownPart(
  { files, lists }: Omit<Findings, "packages">,
  tree: FileTree,
  selection: Selection,
): Promise<{ files: ExaminedFile[]; problems: Finding[]; notes: Finding[] }> {
  const keyOf = (path: string): string => placeKey(unescaped(tree.paths.resolve(path)));
  const placeOf = (location: Location): string => keyOf(flatPath(location));
  const folderKey = (location: Location): string => keyOf(tree.paths.dirname(flatPath(location)));
  const byPlace = new Map(files.map((file) => [placeOf(file.location), file]));

  const [described, wanted] = [new Set<string>(), new Set<string>()];
  const [problems, notes]: [Finding[], Finding[]] = [[], []];
  for (const { location, projects } of lists) {
    // What is left out of a single-file app lies beside it.
    const around = byPlace.get(folderKey(location));
    const anchors = around?.isBundle ? [location, around.location] : [location];
    for (const anchor of anchors) described.add(folderKey(anchor));
    if (around?.isBundle) wanted.add(placeOf(around.location));
    for (const asset of projects) {
      const places = anchors.map((anchor) => beside(anchor, asset));
      const found = places.flatMap((place) => byPlace.get(placeOf(place)) ?? []);
      for (const place of places) wanted.add(placeOf(place));
      const isJudged = found.some(({ report }) => report.name !== null || !report.ok);
      if (isJudged || selection.roleOf(beside(location, asset)) !== "file") continue;
      const listed = `${location.path} lists ${asset} as a project's, but`;
      if (found.length === 0 && (await isFile(tree, places.at(-1) ?? location)))
        notes.push({
          code: "not-judged",
          message: `${listed} it is not among the paths. Name the folder to judge it.`,
        });
      else problems.push({ code: "missing", message: `${listed} no such assembly is there. Publish the app again.` });
    }
  }

  const undescribed = files.filter(
    ({ isUnread, report, location }) =>
      !isUnread && report.state !== "native" && !isWithinAny(placeOf(location), described),
  );
  if (undescribed.length > 0 || described.size === 0) problems.push(noDependencyList(undescribed));
  return {
    files: files.filter(({ isUnread, location }) => isUnread || wanted.has(placeOf(location))),
    problems,
    notes,
  };
}

function isFile(tree: FileTree, location: Location): Promise<boolean> {
  return tree.open(flatPath(location), () => true).catch(unlessUnreadable);
}

/** Some 90 of the runtime's files fail in a self-contained app, and its author cannot mend them. */
export function suggestOwn(examined: readonly ExaminedFile[]): Finding[] {
  const reports = examined.map(({ report }) => report);
  const hasRuntime = reports.some(({ name, state }) => name === "System.Private.CoreLib" && state !== "webcil");
  if (!hasRuntime || reports.every(({ ok }) => ok)) return [];
  const message =
    "This holds the .NET runtime, as a self-contained app does, and many of its files do not verify as Microsoft ships them. Add --own to judge only the app's own projects.";
  return [{ code: "self-contained", message }];
}

function noDependencyList([first, ...others]: readonly ExaminedFile[]): Finding {
  const more = others.length > 0 ? ` and ${counted(others.length, "other file")}` : "";
  const subject = first ? ` for ${first.report.path}${more}` : "";
  return {
    code: "no-deps-json",
    message: `No deps.json was found${subject}, and --own needs one to tell the app's projects from the rest. Name the folder that dotnet publish wrote. A .NET Framework or Blazor app has none: there, use --include.`,
  };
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
