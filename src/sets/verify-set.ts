import type { TrustOptions } from "../authenticode/report.js";
import { requireList, StrongNameError } from "../base/errors.js";
import { type PublicKey, rsaOf } from "../keys/public-key.js";
import { requirePublicKey, type Signer } from "../keys/signer.js";
import type { PackageVerification } from "../package-signature/report.js";
import { compareReleases, type Placed } from "../strong-name/earlier-release.js";
import { type Finding, STATES, type State } from "../strong-name/findings.js";
import { ALLOWANCES, type Allowance, type Gate, identitiesOf } from "../strong-name/gate.js";
import type { KeyMap } from "../strong-name/signing-key.js";
import type { SkipList } from "../strong-name/skip-list.js";
import type { Examination, ExamineAll, ExaminedFile, FileInspection, FileVerification } from "./examine.js";
import { type FileSet, findInputs } from "./file-set.js";
import { byPath } from "./location.js";
import { ownPart, suggestOwn, withDependencyLists } from "./own.js";
import { checkedTrust } from "./publishers.js";
import type { Reach } from "./selection.js";
import { checkedToken, checkedTokens, type SetOptions, tally } from "./set-options.js";

export interface GateOptions extends SetOptions {
  /** With `keys`, the identities that an assembly may have. */
  readonly tokens?: readonly string[];
  /** A pair stands for its key under every hash. */
  readonly keys?: readonly (PublicKey | Signer)[];
  readonly allow?: readonly Allowance[];
  /** Fails a reference that has no token, or that disagrees with the file beside it. */
  readonly references?: boolean;
  /** Judges only the assemblies that a deps.json lists as projects, and fails where there is none. */
  readonly own?: boolean;
  /** Verifies assemblies that have one of these tokens with another key. */
  readonly keyMap?: KeyMap;
}

/** @internal What each platform takes in a form of its own. */
export interface Circumstances {
  readonly earlier?: FileSet;
  readonly skipList?: SkipList;
  readonly authenticode?: TrustOptions;
  readonly packageSignature?: TrustOptions;
}

type Question = Omit<Examination, keyof Reach> & { readonly own?: boolean };

export interface VerifyReport {
  readonly schemaVersion: 1;
  readonly ok: boolean;
  readonly summary: Partial<Record<State, number>>;
  /** In path order. */
  readonly files: readonly FileVerification[];
  /** If package signatures were asked about: each package, in path order. */
  readonly packages?: readonly PackageVerification[];
  /** What is wrong with the set as a whole. */
  readonly problems: readonly Finding[];
  /** Advice on it. */
  readonly notes: readonly Finding[];
}

export interface InspectReport {
  readonly schemaVersion: 1;
  readonly files: readonly FileInspection[];
  /** The packages that have a signature. */
  readonly packages: readonly PackageVerification[];
}

const NOTHING_FOUND: Finding = {
  code: "nothing-found",
  message:
    "No .NET assembly was found. Check the paths, and any --include or --exclude. A Blazor app needs --include '*.wasm'.",
};

const NO_PACKAGE: Finding = {
  code: "nothing-found",
  message: "No .nupkg could be checked for a package signature. Check the paths, and any --exclude.",
};

/** @internal */
export async function verifyFileSet(
  set: FileSet,
  examineAll: ExamineAll,
  options: GateOptions,
  circumstances: Circumstances,
): Promise<VerifyReport> {
  const examination = examinationOf(options, circumstances);
  const earlier = circumstances.earlier ? await readEarlierRelease(circumstances.earlier, examineAll, options) : [];
  const { files: examined, packages, problems: ofSet, notes } = await examineSet(set, examineAll, examination, options);

  const { changed, missing } = compareReleases(earlier, earlier.length > 0 ? examined.map(placed) : []);
  const files = examined.map(({ report }) => {
    const change = changed.get(report.path);
    return change ? { ...report, ok: false, problems: [...report.problems, change] } : report;
  });
  const isEmpty = files.every(({ name, ok, authenticode }) => name === null && ok && !authenticode?.length);
  const idle = examination.packageSignature
    ? packages.length === 0 && NO_PACKAGE
    : isEmpty && ofSet.length === 0 && NOTHING_FOUND;
  const problems = [...ofSet, ...(idle ? [idle] : []), ...missing];
  const summary = tally(
    STATES,
    files.map(({ state }) => state),
  );
  const ok = problems.length === 0 && [...files, ...packages].every((item) => item.ok);
  return { schemaVersion: 1, ok, summary, files, ...(examination.packageSignature && { packages }), problems, notes };
}

/** @internal */
export async function inspectFileSet(
  set: FileSet,
  examineAll: ExamineAll,
  options: SetOptions,
): Promise<InspectReport> {
  const { include, exclude } = options;
  const { files: examined, packages } = await examineSet(set, examineAll, { include, exclude }, options);
  const files = examined.map(({ report }) => ({
    ...report,
    platform: report.platform ?? null,
    manifest: report.manifest ?? null,
    authenticode: report.authenticode ?? [],
  }));
  return { schemaVersion: 1, files, packages };
}

/** In path order. */
async function examineSet(
  set: FileSet,
  examineAll: ExamineAll,
  question: Question,
  options: SetOptions,
): Promise<{ files: ExaminedFile[]; packages: PackageVerification[]; problems: Finding[]; notes: Finding[] }> {
  const { selection, inputs: named } = await findInputs(set, question, { bundles: true, dependencies: question.own });
  const { bundles, dependencies, literals } = selection;
  const examination = { ...question, bundles, dependencies, literals };
  const inputs = examination.own ? withDependencyLists(set.tree, named) : named;
  options.signal?.throwIfAborted();
  const found = await examineAll(inputs, examination, options, set);
  const files = found.flatMap((one) => one.files).sort((a, b) => byPath(a.report, b.report));
  const packages = found.flatMap((one) => one.packages).sort(byPath);
  if (!examination.own) return { files, packages, problems: [], notes: suggestOwn(files) };
  const lists = found.flatMap((one) => one.lists).sort((a, b) => byPath(a.location, b.location));
  return { ...(await ownPart({ files, lists }, set.tree, selection)), packages };
}

function examinationOf(
  options: GateOptions,
  { skipList: list, authenticode, packageSignature }: Circumstances,
): Question {
  const { include, exclude, own, keyMap = {} } = options;
  const standIns = Object.entries(keyMap).map(([token, key]) => {
    rsaOf(requirePublicKey("keyMap", key));
    return [checkedToken(token), key.toBytes()];
  });
  const trust = authenticode && checkedTrust(authenticode);
  const skipList = list && {
    ...list,
    entries: list.entries.map((entry) => ({ ...entry, testKey: entry.testKey?.toBytes() })),
  };
  return {
    include,
    exclude,
    own,
    gate: gateOf(options),
    keyMap: Object.fromEntries(standIns),
    skipList,
    authenticode: trust,
    packageSignature: packageSignature === authenticode ? trust : packageSignature && checkedTrust(packageSignature),
    now: new Date(),
  };
}

function gateOf({ allow = [], tokens = [], keys = [], references = false }: GateOptions): Gate {
  const unknown = requireList("allow", allow).find((state) => !ALLOWANCES.includes(state));
  if (unknown !== undefined) {
    throw new StrongNameError(
      "invalid-argument",
      `"${unknown}" is not a state.`,
      `Use any of ${ALLOWANCES.join(", ")}.`,
    );
  }
  return {
    allow,
    tokens: checkedTokens(tokens),
    publicKeys: requireList("keys", keys).flatMap(identitiesOf),
    references,
  };
}

/** A comparison with nothing, or with less than the whole release, would pass when it should not. */
async function readEarlierRelease(set: FileSet, examineAll: ExamineAll, options: GateOptions): Promise<Placed[]> {
  const { include, exclude, own, jobs, signal } = options;
  const { files: examined, problems } = await examineSet(
    set,
    examineAll,
    { include, exclude, own, gate: gateOf({}) },
    { jobs, signal },
  );
  const unread = examined.find(({ report }) => report.state === "malformed")?.report;
  if (unread) {
    throw new StrongNameError(
      "read-failed",
      "This part of the earlier release cannot be read.",
      unread.problems[0]?.message ?? "",
      { path: unread.path },
    );
  }
  if (problems[0])
    throw new StrongNameError("read-failed", "--own cannot be applied to the earlier release.", problems[0].message);
  if (examined.some(({ report }) => report.name !== null)) return examined.map(placed);
  throw new StrongNameError(
    "invalid-argument",
    "The earlier release holds no .NET assembly.",
    "Check the path after --like.",
  );
}

/** An archive's name holds its version, so only the path within it counts. */
function placed({ report, location }: ExaminedFile): Placed {
  return { ...report, place: (location.entryName ?? location.relativePath).replaceAll("\\", "/") };
}
