// The work of verifying or inspecting one input. It takes and gives plain data, so any thread can do it.
import type { AuthenticodeSignature, TrustOptions } from "../authenticode/report.js";
import { hasCode } from "../base/errors.js";
import type { Lanes } from "../base/lanes.js";
import { PublicKey } from "../keys/public-key.js";
import type { PackageVerification } from "../package-signature/report.js";
import type { Manifest } from "../strong-name/describe.js";
import { errorFinding, type Finding } from "../strong-name/findings.js";
import { type Gate, passThroughGate } from "../strong-name/gate.js";
import type { SkipEntry, SkipList } from "../strong-name/skip-list.js";
import { examineWithMembers, unreadable, type Verification, type VerifyOptions } from "../strong-name/verify.js";
import type { TypeLibraryDescription } from "../type-libraries/describe.js";
import { projectAssets } from "./dependency-list.js";
import { Pacer, type Platform } from "./file-set.js";
import type { Input, Location } from "./location.js";
import { examinePackage, loadTrust, withAuthenticode } from "./publishers.js";
import { type Filters, type Reach, selectionOf } from "./selection.js";
import type { SetOptions } from "./set-options.js";
import { isInBundle, type SetFile, visitInput } from "./walk.js";

export interface FileVerification extends Verification {
  /** An entry of an archive is `a.nupkg!lib/A.dll`. */
  readonly path: string;
  /** If Authenticode was asked about. */
  readonly authenticode?: readonly AuthenticodeSignature[];
}

export interface FileInspection extends FileVerification {
  readonly authenticode: readonly AuthenticodeSignature[];
  /** Null, like the manifest, for a file that cannot be read. */
  readonly platform: string | null;
  /** Null for a native file too. */
  readonly manifest: Manifest | null;
  /** Only where it is a COM type library, or holds some. */
  readonly typeLibraries?: readonly TypeLibraryDescription[];
}

/** @internal */
export interface Examination extends Filters, Reach {
  /** Without one, the files are inspected. */
  readonly gate?: Gate;
  readonly authenticode?: TrustOptions;
  readonly packageSignature?: TrustOptions;
  /** One time for all threads. */
  readonly now?: Date;
  readonly keyMap?: Readonly<Record<string, Uint8Array>>;
  readonly skipList?: Omit<SkipList, "entries"> & {
    readonly entries: readonly (Omit<SkipEntry, "testKey"> & { readonly testKey: Uint8Array | undefined })[];
  };
}

/** @internal */
export interface ExaminedFile {
  readonly report: FileVerification & Partial<FileInspection>;
  readonly location: Location;
  readonly isBundle?: boolean;
  /** It could not be opened, so there is no telling what it holds. */
  readonly isUnread?: boolean;
}

/** @internal What one input or many have given. */
export interface Findings {
  readonly files: ExaminedFile[];
  readonly packages: PackageVerification[];
  /** Each deps.json, and where the assemblies of its projects lie. */
  readonly lists: { readonly location: Location; readonly projects: readonly string[] }[];
}

/** @internal Shares out the inputs as the platform can. The results come in any order. */
export type ExamineAll = (
  inputs: readonly Input[],
  examination: Examination,
  options: SetOptions,
  platform: Platform,
) => Promise<Batch>;

/** @internal */
export const examineInTurn: ExamineAll = async (inputs, examination, { signal, onProgress }, platform) => {
  const queue = inputs.values();
  const results: Findings[] = [];
  await workThrough({ platform, examination, signal, take: () => queue.next().value }, (batch) => {
    for (const result of batch) results.push(result);
    onProgress?.({ done: results.length, total: inputs.length });
  });
  return results;
};

/** @internal One thread's part of the work. */
export interface Share {
  readonly platform: Platform;
  readonly examination: Examination;
  readonly signal?: AbortSignal;
  readonly lanes?: Lanes;
  /** The next input that nobody has taken. */
  take(): Input | undefined;
}

/** @internal What was found in each of several inputs. */
export type Batch = readonly Findings[];

/** @internal Gives the results in batches, and lets the thread's other business run between them. */
export async function workThrough(share: Share, deliver: (batch: Batch) => void): Promise<void> {
  const examine = await examiner(share);
  const pacer = new Pacer(share.platform);
  const batch: Findings[] = [];
  for (let input = share.take(); input; input = share.take()) {
    batch.push(await examine(input));
    if (!pacer.isDue()) continue;
    deliver(batch.splice(0));
    await pacer.pause();
  }
  deliver(batch);
}

async function examiner({ platform, examination, signal, lanes }: Share): Promise<(input: Input) => Promise<Findings>> {
  const selection = await selectionOf(platform.tree, examination, examination);
  const options = verifyOptionsOf(examination);
  const { gate } = examination;
  const { now = new Date() } = examination;
  const trust = await loadTrust(examination.authenticode, now);
  const packageTrust =
    examination.packageSignature === examination.authenticode
      ? trust
      : await loadTrust(examination.packageSignature, now);
  const examineFile = async (file: SetFile): Promise<Omit<ExaminedFile["report"], "path">> => {
    const examined = await examineWithMembers(file.source, file.openSibling, options);
    if (!gate) return inspect(file, examined.result);
    const judged = await passThroughGate(examined, file.openSibling, gate);
    const result =
      judged.ok || !isInBundle(file) ? judged : { ...judged, problems: judged.problems.map(beforeBundling) };
    return trust ? withAuthenticode(result, file, trust) : result;
  };
  return async (input) => {
    const found: Findings = { files: [], packages: [], lists: [] };
    await visitInput(input, {
      platform,
      selection,
      signal,
      lanes,
      async onFile(file) {
        const { path, isBundle } = file;
        const location = locationOf(file);
        if (file.role === "dependencies") found.lists.push({ location, projects: projectAssets(file.source) });
        else found.files.push({ report: { path, ...(await examineFile(file)) }, location, isBundle });
        return undefined;
      },
      async onPackage({ path }, zip) {
        if (gate && !packageTrust) return undefined;
        const report = await examinePackage(path, zip, await platform.loadCodec(), packageTrust);
        if (report) found.packages.push(report);
        return undefined;
      },
      onFailure(file, error) {
        found.files.push({
          report: { path: file.path, ...unreadable(error) },
          location: locationOf(file),
          isUnread: true,
        });
      },
    });
    return found;
  };
}

function beforeBundling({ code, message }: Finding): Finding {
  return { code, message: `${message} In a single-file app, that must be done before it is bundled.` };
}

/** Without all else that a file carries, which cannot be sent to another thread. */
function locationOf({ path, relativePath, entryName }: Location): Location {
  return { path, relativePath, entryName };
}

async function inspect(file: SetFile, result: Verification): Promise<Omit<ExaminedFile["report"], "path">> {
  const { describe } = await import("../strong-name/describe.js");
  const { describeTypeLibraries } = await import("../type-libraries/describe.js");
  try {
    const typeLibraries = describeTypeLibraries(file.source);
    if (typeLibraries[0]?.resource === null)
      return { ...result, state: "native", ok: true, problems: [], typeLibraries };
    return {
      ...(await withAuthenticode(result, file)),
      ...describe(file.source),
      ...(typeLibraries.length > 0 && { typeLibraries }),
    };
  } catch (error) {
    if (!hasCode(error, "malformed")) throw error;
    return { ...result, state: "malformed", ok: false, problems: [errorFinding(error)] };
  }
}

function verifyOptionsOf({ keyMap = {}, skipList }: Examination): VerifyOptions {
  const entries = skipList?.entries.map((entry) => ({
    ...entry,
    testKey: entry.testKey && PublicKey.fromBlob(entry.testKey),
  }));
  return {
    keyMap: Object.fromEntries(Object.entries(keyMap).map(([token, blob]) => [token, PublicKey.fromBlob(blob)])),
    skipList: skipList && { ...skipList, entries: entries ?? [] },
  };
}
