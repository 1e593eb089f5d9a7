import { requireList, StrongNameError } from "../base/errors.js";
import type { PublicKey } from "../keys/public-key.js";
import type { Signer } from "../keys/signer.js";
import { type Job, signInJob } from "../rewrite/job.js";
import { type AddName, givenKeys, memberOfSet } from "../rewrite/job-keys.js";
import { Renames, type SetMember } from "../rewrite/renames.js";
import { type Change, type ChangeReport, changeSet, type Destination, type JobOptions } from "./change-set.js";
import { type FileSet, findInputs } from "./file-set.js";
import { type FileTree, namesIn } from "./file-tree.js";
import type { Input } from "./location.js";
import { checkedTokens } from "./set-options.js";
import { surveyInputs, type Walk } from "./walk.js";

export interface SignSetOptions extends JobOptions {
  /** Each assembly is signed with the one that it was built for. A public key alone serves only to delay-sign or public-sign. */
  readonly keys: readonly (Signer | PublicKey)[];
  /** Takes the member files of multi-file assemblies as they are now. */
  readonly rehash?: boolean;
  /** Also gives unsigned assemblies the first key, and mends all in the set that names them. */
  readonly add?: boolean;
  /** With `add`: leaves the signatures empty, as MSBuild's DelaySign or PublicSign does. */
  readonly unfinished?: "delay" | "public";
  /** With `add`: assemblies with these tokens move to the first key too. */
  readonly replaceTokens?: readonly string[];
}

/** @internal */
export async function signFileSet(
  set: FileSet,
  destination: Destination,
  options: SignSetOptions,
): Promise<ChangeReport> {
  const { rehash = false, stripSignatures = false, unfinished, replaceTokens = [] } = options;
  const keys = givenKeys(requireList("keys", options.keys));
  const [first] = keys;
  if (!first) throw badOptions("No key was given.", "Give at least one.");
  if (!options.add && (unfinished || replaceTokens.length > 0)) {
    throw badOptions("--delay, --public and --replace-key are for giving an assembly a name.", "Add --add.");
  }
  const bare = unfinished ? undefined : keys.find(({ signer }) => !signer);
  if (bare) {
    const reason = `Only the public key of ${bare.publicKey.token} was given, and signing needs the private key too.`;
    throw new StrongNameError("key-pair-needed", reason, "Give the key pair, or a --signer that holds it.");
  }

  const { selection, inputs } = await findInputs(set, options, { bundles: true });
  const walk = { platform: set, selection, signal: options.signal };
  const naming = {
    key: first,
    signature: unfinished ?? "full",
    replacedTokens: checkedTokens(replaceTokens),
  } as const;
  const add = options.add ? { ...naming, renames: await survey(inputs, naming, walk) } : undefined;
  const job: Job = { keys, add, rehash, stripSignatures };
  const tokens = keys.map(({ publicKey }) => publicKey.token).join(" or ");
  const nothingMatched = add
    ? "No assembly was found that is unsigned or has one of these keys. Check the paths."
    : `No assembly that was built for the key ${tokens} was found. Check the key; for unsigned assemblies, add --add.`;
  const apply: Change["apply"] = ({ source, openSibling }, dryRun) => signInJob(source, openSibling, job, dryRun);
  const notes = naming.replacedTokens
    .filter((token) => !add?.renames.hadToken(token))
    .map((token) => ({
      code: "token-not-found",
      message: `No assembly has the token ${token} that was to be replaced.`,
    }));
  return changeSet(inputs, { ...walk, destination, nothingMatched, notes, apply }, options);
}

/** Finds each assembly's key before and after, and adds to the inputs the satellites of those that change. */
async function survey(inputs: Input[], add: AddName, walk: Walk): Promise<Renames> {
  const { tree } = walk.platform;
  const { resolve } = tree.paths;
  const members: SetMember[] = [];
  const known = new Set(inputs.map(({ path }) => resolve(path)));
  const subfolders = new Map<string, string[]>();
  await surveyInputs(inputs, walk, ({ source, path }, input) => {
    const member = memberOfSet(source, add);
    if (member) members.push(member);
    if (!member || path !== input.path || member.key?.token === member.oldToken) return;
    for (const satellite of satellitesOf(tree, input, member.name, subfolders)) {
      if (!known.has(resolve(satellite.path)) && !walk.selection.excludes(satellite)) inputs.push(satellite);
      known.add(resolve(satellite.path));
    }
  });
  return new Renames(members);
}

/** A satellite must have its assembly's key, or its translations are silently not found. */
function satellitesOf(
  tree: FileTree,
  { path, relativePath }: Input,
  name: string,
  subfolders: Map<string, string[]>,
): Input[] {
  const { basename, dirname, join } = tree.paths;
  const folder = dirname(path);
  if (/[/\\\0]/.test(name)) return [];
  const cultures = subfolders.get(folder) ?? namesIn(tree, folder).filter(isCultureName);
  subfolders.set(folder, cultures);
  return cultures
    .map((culture) => ({ culture, file: join(folder, culture, `${name}.resources.dll`) }))
    .filter(({ file }) => tree.has(file))
    .map(({ culture, file }) => ({
      path: file,
      relativePath: join(dirname(relativePath), culture, basename(file)),
      isNamed: false,
      role: "file",
    }));
}

function isCultureName(name: string): boolean {
  return /^[a-z]{2,3}(-[a-z0-9]+)*$/i.test(name);
}

function badOptions(reason: string, fix: string): StrongNameError {
  return new StrongNameError("invalid-argument", reason, fix);
}
