import { statSync } from "node:fs";
import { sameContent } from "../../base/byte-source.js";
import { requireList, StrongNameError } from "../../base/errors.js";
import { sameText } from "../../base/text.js";
import { manifestNames, monoEntryFolders } from "../../binding/gac.js";
import { displayName } from "../../binding/identity.js";
import type { Finding } from "../../strong-name/findings.js";
import type { SkipList } from "../../strong-name/skip-list.js";
import { StagedFile } from "../atomic-write.js";
import { changedMeanwhile, diskTree, withFile } from "../file-source.js";
import { makeFolders } from "../new-folders.js";
import { SYSTEM } from "../path-syntax.js";
import { samePlace } from "../real-paths.js";
import { attempt } from "../system-errors.js";
import { type Candidate, type Requirements, readCandidate } from "./candidate.js";
import { type CacheChange, changeCache, lookAt, requireNoLinkAbove } from "./change.js";
import { describeEntry, findEntries, type GacEntry } from "./list.js";
import { addLinks, packageFolder } from "./package-links.js";
import { writableCacheAt } from "./roots.js";
import { requireSoundReference, type TracedReference, TracedReferences } from "./traced-references.js";
import { removeEntry } from "./uninstall.js";

const { basename, dirname, join } = SYSTEM;

export interface InstallInGacOptions {
  /** Replaces an entry that has the same identity and other bytes. */
  readonly force?: boolean;
  /** Records that an application needs each of them. */
  readonly reference?: TracedReference;
  /** Also links to each from `mono/<package>`. */
  readonly package?: string;
  /** Refuses an assembly that references one with no strong name. */
  readonly checkReferences?: boolean;
  /** Heeds the skip list of `sn -Vr`. */
  readonly skipList?: boolean;
}

export interface GacInstallation extends GacEntry {
  /** An entry is also updated if it only gains a file that it lacked. */
  readonly action: "added" | "updated" | "unchanged";
  /** Such as that only the skip list let it pass. */
  readonly notes: readonly Finding[];
}

/** The names of the files in which an entry's folder is not as it should be. */
type Difference = Record<"lacking" | "differing" | "extra", readonly string[]>;

/** Verifies each assembly, and copies it with its other files to `root/mono/gac`. If it rejects, none is installed. */
export async function installInGac(
  root: string,
  paths: readonly string[],
  options: InstallInGacOptions = {},
): Promise<GacInstallation[]> {
  const { force = false, reference } = options;
  requireSoundReference(reference);
  const cache = writableCacheAt(root);
  const links = packageFolder(cache, options.package);
  const requirements = requirementsOf(options);
  const candidates = await readCandidates(requireList("paths", paths), requirements);
  if (candidates.length === 0) return [];

  return changeCache(cache, async (change) => {
    const traced = new TracedReferences(cache);
    const installed: GacInstallation[] = [];
    for (const candidate of candidates) {
      const entry = await install(change, candidate, requirements, force);
      // Mono's gacutil removes an entry and leaves its references.
      if (entry.action === "added") traced.drop(entry.fullName);
      if (reference) traced.add(entry.fullName, reference);
      installed.push(entry);
    }
    const manifests = installed.map(({ path }) => path);
    if (links !== undefined) addLinks(change, links, manifests, force);
    await traced.saveWith(change);
    return installed;
  });
}

function requirementsOf({ skipList, checkReferences }: InstallInGacOptions): Requirements {
  let loaded: Promise<SkipList> | undefined;
  const load = () => (loaded ??= import("../stores/skip-list.js").then((store) => store.loadSkipList()));
  return { skipList: skipList ? load : undefined, checkReferences };
}

/** One for each identity. */
async function readCandidates(paths: readonly string[], requirements: Requirements): Promise<Candidate[]> {
  const byIdentity = new Map<string, Candidate>();
  for (const path of paths) {
    const candidate = await readCandidate(path, requirements);
    const identity = displayName(candidate.identity).toLowerCase();
    const first = byIdentity.get(identity);
    if (!first) byIdentity.set(identity, candidate);
    else if (!(await sameFile(first.path, path))) {
      const reason = `It has the same identity as ${first.path}, and other bytes.`;
      throw new StrongNameError("invalid-argument", reason, "Install only one of them.", { path });
    }
  }
  return [...byIdentity.values()];
}

async function install(
  change: CacheChange,
  candidate: Candidate,
  requirements: Requirements,
  force: boolean,
): Promise<GacInstallation> {
  const { cache } = change;
  const { identity, manifest, notes } = candidate;
  const folder = join(cache.base, ...monoEntryFolders(identity));
  requireNoLinkAbove(cache, folder);
  const entry = describeEntry({ ...identity, path: join(folder, manifest) });
  const staged = await stage(candidate, change.stagingFor(folder), requirements);

  const olds = await findEntries([{ path: cache.base }], identity);
  const difference = await compare(candidate, staged, folder);
  const { lacking, differing } = difference;
  // The same identity may be spelt in another case, or be an .exe and not a .dll.
  const others = olds.filter(({ path }) => !samePlace(path, entry.path));
  if (olds.length > 0 && !force && (others.length > 0 || differing.length > 0)) {
    const file = others[0] ? basename(others[0].path) : differing.join(", ");
    const reason = `The cache already has ${entry.fullName}, with other bytes in ${file}.`;
    const fix = "Add /f to replace it, or give this build a new version.";
    throw new StrongNameError("already-exists", reason, fix, { path: candidate.path });
  }

  const extra = force || olds.length === 0 ? difference.extra : [];
  if ([lacking, differing, extra, others].every(({ length }) => length === 0))
    return { ...entry, action: "unchanged", notes };

  for (const { path } of others) if (!samePlace(dirname(path), folder)) removeEntry(change, path);
  if (lookAt(folder)?.isDirectory()) update(change, candidate, staged, folder, { lacking, differing, extra });
  else change.replace(staged, folder);
  return { ...entry, action: olds.length > 0 ? "updated" : "added", notes };
}

/** No system call swaps two folders, so the files go one by one. */
function update(change: CacheChange, candidate: Candidate, staged: string, folder: string, found: Difference): void {
  const { manifest, identity } = candidate;
  const isManifest = (name: string): boolean => manifestNames(identity.name).some((one) => sameText(one, name));
  let leaving = [...found.differing, ...found.extra];
  let arriving = [...found.differing, ...found.lacking];
  // One rename is atomic. During more, the folder has no manifest, so that nothing loads a mixture.
  if (new Set([...leaving, ...arriving]).size > 1) {
    const manifests = found.lacking.includes(manifest) ? [] : [manifest];
    leaving = [...new Set([...manifests, ...leaving.filter(isManifest), ...leaving])];
    arriving = [...arriving.filter((name) => name !== manifest), manifest];
  }
  for (const name of leaving) change.remove(join(folder, name));
  for (const name of arriving) change.add(join(staged, name), join(folder, name));
}

/** What enters the cache is the copy, so that is verified too. */
async function stage(candidate: Candidate, folder: string, requirements: Requirements): Promise<string> {
  makeFolders(folder, {});
  for (const [name, path] of candidate.files)
    (await withFile(path, (source) => StagedFile.create(join(folder, name), source))).commit();
  const copy = await readCandidate(join(folder, candidate.manifest), requirements).catch((error: unknown) => {
    if (!(error instanceof StrongNameError) || error.code === "read-failed") throw error;
  });
  if (!copy || displayName(copy.identity) !== displayName(candidate.identity)) throw changedMeanwhile(candidate.path);
  return folder;
}

async function compare({ files }: Candidate, staged: string, folder: string): Promise<Difference> {
  const present = attempt(() => statSync(folder))?.isDirectory() ? diskTree.list(folder) : [];
  const differing: string[] = [];
  for (const name of present.filter((one) => files.has(one)))
    if (!(await sameFile(join(staged, name), join(folder, name)))) differing.push(name);
  const lacking = [...files.keys()].filter((name) => !present.includes(name));
  return { lacking, differing, extra: present.filter((name) => !files.has(name)) };
}

/** In place of the second there may be anything, such as a broken link. */
async function sameFile(path: string, other: string): Promise<boolean> {
  if (!attempt(() => statSync(other))?.isFile()) return false;
  return withFile(path, (a) => withFile(other, (b) => sameContent(a, b)));
}
