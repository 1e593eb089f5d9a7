// The work of verifying or inspecting one input. It takes and gives plain data, so any thread can do it.
import type { AuthenticodeSignature } from "../authenticode/report.js";
import type { Trust } from "../authenticode/verify.js";
import { hasCode, unlessMalformed } from "../base/errors.js";
import { PublicKey } from "../keys/public-key.js";
import { PeImage } from "../pe/image.js";
import type { Manifest } from "../strong-name/describe.js";
import { errorFinding } from "../strong-name/findings.js";
import { type Gate, passThroughGate } from "../strong-name/gate.js";
import type { SkipEntry, SkipList } from "../strong-name/skip-list.js";
import { examineWithMembers, unreadable, type Verification, type VerifyOptions } from "../strong-name/verify.js";
import { Pacer, type Platform } from "./file-set.js";
import type { Input } from "./location.js";
import { type Filters, selectionOf } from "./selection.js";
import type { SetOptions } from "./set-options.js";
import { type SetFile, visitInput } from "./walk.js";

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
}

/** @internal */
export interface Examination extends Filters {
  /** Without one, the files are inspected. */
  readonly gate?: Gate;
  readonly trust?: Omit<Trust, "roots"> & { readonly roots: readonly Uint8Array[] };
  readonly keyMap?: Readonly<Record<string, Uint8Array>>;
  readonly skipList?: Omit<SkipList, "entries"> & {
    readonly entries: readonly (Omit<SkipEntry, "testKey"> & { readonly testKey: Uint8Array | undefined })[];
  };
}

/** @internal */
export interface Examined {
  readonly report: FileVerification & Partial<FileInspection>;
  readonly relativePath: string;
}

/** @internal Shares out the inputs as the platform can. The results come in any order. */
export type ExamineAll = (
  inputs: readonly Input[],
  examination: Examination,
  options: SetOptions,
  platform: Platform,
) => Promise<Examined[]>;

/** @internal */
export const examineInTurn: ExamineAll = async (inputs, examination, { signal, onProgress }, platform) => {
  const queue = inputs.values();
  const results: (readonly Examined[])[] = [];
  await workThrough({ platform, examination, signal, take: () => queue.next().value }, (batch) => {
    for (const result of batch) results.push(result);
    onProgress?.({ done: results.length, total: inputs.length });
  });
  return results.flat();
};

/** @internal One thread's part of the work. */
export interface Share {
  readonly platform: Platform;
  readonly examination: Examination;
  readonly signal?: AbortSignal;
  /** The next input that nobody has taken. */
  take(): Input | undefined;
}

/** @internal What was found in each of several inputs. */
export type Batch = readonly (readonly Examined[])[];

/** @internal Gives the results in batches, and lets the thread's other business run between them. */
export async function workThrough(share: Share, deliver: (batch: Batch) => void): Promise<void> {
  const examine = await examiner(share);
  const pacer = new Pacer(share.platform);
  const batch: Examined[][] = [];
  for (let input = share.take(); input; input = share.take()) {
    batch.push(await examine(input));
    if (!pacer.isDue()) continue;
    deliver(batch.splice(0));
    await pacer.pause();
  }
  deliver(batch);
}

async function examiner({ platform, examination, signal }: Share): Promise<(input: Input) => Promise<Examined[]>> {
  const selection = await selectionOf(examination);
  const options = verifyOptionsOf(examination);
  const { gate } = examination;
  const trust = examination.trust && {
    ...examination.trust,
    roots: (await authenticode()).readRoots(examination.trust.roots),
  };
  const examineFile = async (file: SetFile): Promise<Omit<Examined["report"], "path">> => {
    const examined = await examineWithMembers(file.source, file.openSibling, options);
    if (!gate) return inspect(file, examined.result);
    const result = await passThroughGate(examined, file.openSibling, gate);
    return trust ? withAuthenticode(result, file, trust) : result;
  };
  return async (input) => {
    const found: Examined[] = [];
    await visitInput(input, {
      platform,
      selection,
      signal,
      async onFile(file) {
        found.push({ report: { path: file.path, ...(await examineFile(file)) }, relativePath: file.relativePath });
        return undefined;
      },
      onFailure: ({ path, relativePath }, error) =>
        found.push({ report: { path, ...unreadable(error) }, relativePath }),
    });
    return found;
  };
}

/** The ASN.1 library takes longer to load than most jobs take, so it waits until it is needed. */
function authenticode(): Promise<typeof import("../authenticode/verify.js")> {
  return import("../authenticode/verify.js");
}

async function withAuthenticode(
  result: Verification,
  { source }: SetFile,
  trust?: Trust,
): Promise<Omit<FileVerification, "path">> {
  const image = unlessMalformed(() => new PeImage(source));
  if (!image || !(trust || image.directory("certificates"))) return { ...result, authenticode: [] };
  const { signatures, problems, notes } = (await authenticode()).checkAuthenticode(source, trust);
  const ok = result.ok && problems.length === 0;
  return {
    ...result,
    ok,
    problems: [...result.problems, ...problems],
    notes: [...result.notes, ...notes],
    authenticode: signatures,
  };
}

async function inspect(file: SetFile, result: Verification): Promise<Omit<Examined["report"], "path">> {
  const { describe } = await import("../strong-name/describe.js");
  try {
    return { ...(await withAuthenticode(result, file)), ...describe(file.source) };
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
