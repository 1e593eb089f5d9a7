import { requireList, StrongNameError } from "../base/errors.js";
import { type PublicKey, rsaOf } from "../keys/public-key.js";
import { requirePublicKey, type Signer } from "../keys/signer.js";
import { compareReleases, type Placed } from "../strong-name/earlier-release.js";
import { type Finding, STATES, type State } from "../strong-name/findings.js";
import { ALLOWANCES, type Allowance, type Gate, identitiesOf } from "../strong-name/gate.js";
import type { KeyMap } from "../strong-name/signing-key.js";
import type { SkipList } from "../strong-name/skip-list.js";
import type { Examination, ExamineAll, Examined, FileInspection, FileVerification } from "./examine.js";
import type { FileSet } from "./file-set.js";
import { byPath } from "./location.js";
import { archiveSteps, selectionOf } from "./selection.js";
import { checkedToken, checkedTokens, type SetOptions, tally } from "./set-options.js";

export interface GateOptions extends SetOptions {
  /** With `keys`, the identities that an assembly may have. */
  readonly tokens?: readonly string[];
  /** A pair stands for its key under every hash. */
  readonly keys?: readonly (PublicKey | Signer)[];
  readonly allow?: readonly Allowance[];
  /** Fails a reference that has no token, or that disagrees with the file beside it. */
  readonly references?: boolean;
  /** Verifies assemblies that have one of these tokens with another key. */
  readonly keyMap?: KeyMap;
}

/** @internal What each platform takes in a form of its own. */
export interface Circumstances {
  readonly earlier?: FileSet;
  readonly skipList?: SkipList;
  readonly authenticode?: { readonly roots: readonly Uint8Array[]; readonly publishers?: readonly string[] };
}

export interface VerifyReport {
  readonly schemaVersion: 1;
  readonly ok: boolean;
  readonly summary: Partial<Record<State, number>>;
  /** In path order. */
  readonly files: readonly FileVerification[];
  /** What is wrong with the set as a whole. */
  readonly problems: readonly Finding[];
}

export interface InspectReport {
  readonly schemaVersion: 1;
  readonly files: readonly FileInspection[];
}

const NOTHING_FOUND: Finding = {
  code: "nothing-found",
  message: "No .NET assembly was found. Check the paths, and any --include or --exclude.",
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
  const examined = await examineSet(set, examineAll, examination, options);

  const { changed, missing } = compareReleases(earlier, earlier.length > 0 ? examined.map(placed) : []);
  const files = examined.map(({ report }) => {
    const change = changed.get(report.path);
    return change ? { ...report, ok: false, problems: [...report.problems, change] } : report;
  });
  const isEmpty = files.every(({ name, ok, authenticode }) => name === null && ok && !authenticode?.length);
  const problems = [...(isEmpty ? [NOTHING_FOUND] : []), ...missing];
  const summary = tally(
    STATES,
    files.map(({ state }) => state),
  );
  return { schemaVersion: 1, ok: problems.length === 0 && files.every(({ ok }) => ok), summary, files, problems };
}

/** @internal */
export async function inspectFileSet(
  set: FileSet,
  examineAll: ExamineAll,
  options: SetOptions,
): Promise<InspectReport> {
  const { include, exclude } = options;
  const examined = await examineSet(set, examineAll, { include, exclude }, options);
  const files = examined.map(({ report }) => ({
    ...report,
    platform: report.platform ?? null,
    manifest: report.manifest ?? null,
    authenticode: report.authenticode ?? [],
  }));
  return { schemaVersion: 1, files };
}

/** In path order. */
async function examineSet(
  set: FileSet,
  examineAll: ExamineAll,
  examination: Examination,
  options: SetOptions,
): Promise<Examined[]> {
  const inputs = await set.find(await selectionOf(examination));
  options.signal?.throwIfAborted();
  return (await examineAll(inputs, examination, options, set)).sort((a, b) => byPath(a.report, b.report));
}

function examinationOf(options: GateOptions, { skipList: list, authenticode }: Circumstances): Examination {
  const { include, exclude, keyMap = {} } = options;
  const standIns = Object.entries(keyMap).map(([token, key]) => {
    rsaOf(requirePublicKey("keyMap", key));
    return [checkedToken(token), key.toBytes()];
  });
  const skipList = list && {
    ...list,
    entries: list.entries.map((entry) => ({ ...entry, testKey: entry.testKey?.toBytes() })),
  };
  return {
    include,
    exclude,
    gate: gateOf(options),
    keyMap: Object.fromEntries(standIns),
    skipList,
    trust: authenticode && {
      roots: requireList("roots", authenticode.roots),
      publishers: requireList("publishers", authenticode.publishers ?? []),
      now: new Date(),
    },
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
async function readEarlierRelease(set: FileSet, examineAll: ExamineAll, options: SetOptions): Promise<Placed[]> {
  const { include, exclude, jobs, signal } = options;
  const examined = await examineSet(set, examineAll, { include, exclude, gate: gateOf({}) }, { jobs, signal });
  const unread = examined.find(({ report }) => report.state === "malformed")?.report;
  if (unread) {
    throw new StrongNameError(
      "read-failed",
      "This part of the earlier release cannot be read.",
      unread.problems[0]?.message ?? "",
      { path: unread.path },
    );
  }
  if (examined.some(({ report }) => report.name !== null)) return examined.map(placed);
  throw new StrongNameError(
    "invalid-argument",
    "The earlier release holds no .NET assembly.",
    "Check the path after --like.",
  );
}

/** An archive's name holds its version, so only the path within it counts. */
function placed({ report, relativePath }: Examined): Placed {
  return { ...report, place: (archiveSteps(relativePath).at(-1) ?? "").replaceAll("\\", "/") };
}
