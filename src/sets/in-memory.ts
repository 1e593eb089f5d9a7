// The verbs on named bytes. They treat them as the command treats a folder.
import type { TrustOptions } from "../authenticode/report.js";
import { type ByteSource, readBytes, sourceOf } from "../base/byte-source.js";
import { StrongNameError } from "../base/errors.js";
import type { ChangeReport, Destination } from "./change-set.js";
import { examineInTurn } from "./examine.js";
import type { FileSet } from "./file-set.js";
import { type FileTree, siblingPath } from "./file-tree.js";
import { byPath, type Input } from "./location.js";
import { MemoryTree, type NamedBytes } from "./memory-tree.js";
import type { SetOptions } from "./set-options.js";
import { type SignSetOptions, signFileSet } from "./sign-set.js";
import {
  type GateOptions,
  type InspectReport,
  inspectFileSet,
  type VerifyReport,
  verifyFileSet,
} from "./verify-set.js";

export interface VerifySetOptions extends GateOptions {
  /** An earlier release, none of whose assemblies may have changed its token or be missing. */
  readonly like?: NamedBytes;
  /** Also requires of every file, native ones too, an Authenticode signature that chains to a root. */
  readonly authenticode?: TrustOptions;
  /** Also requires of every NuGet package a trusted signature of its own. */
  readonly packageSignature?: TrustOptions;
}

export interface SignSetResult {
  readonly report: ChangeReport;
  /** The new bytes of each file that changed, by its path. A package comes whole. Empty unless the report is `ok`. */
  readonly changed: Map<string, Uint8Array>;
}

/** Rejects only for bad options. A file that cannot be read is in the report. */
export async function verifySet(files: NamedBytes, options: VerifySetOptions = {}): Promise<VerifyReport> {
  const earlier = options.like && memorySet("like", options.like);
  const { authenticode, packageSignature } = options;
  return verifyFileSet(memorySet("files", files), examineInTurn, options, { earlier, authenticode, packageSignature });
}

export async function inspectSet(files: NamedBytes, options: SetOptions = {}): Promise<InspectReport> {
  return inspectFileSet(memorySet("files", files), examineInTurn, options);
}

/** One job, which never changes the bytes that it is given. */
export async function signSet(files: NamedBytes, options: SignSetOptions): Promise<SignSetResult> {
  return signIntoMemory(memorySet("files", files), options);
}

/** @internal `onInput` hears of each input that belongs in the result, changed or not. */
export async function signIntoMemory(
  set: FileSet,
  options: SignSetOptions,
  onInput?: (input: Input, original: ByteSource) => void,
): Promise<SignSetResult> {
  const changed = new Map<string, Uint8Array>();
  const destination: Destination = {
    async stage(input, replacements, original) {
      onInput?.(input, original);
      for (const [name, { file, verifies }] of replacements) {
        const bytes = readBytes(file);
        if (!verifies(sourceOf(bytes)))
          throw new StrongNameError("read-failed", "It changed while it was being signed.", "Pass a copy.");
        changed.set(siblingPath(set.tree, input.path, name), bytes);
      }
    },
  };
  const report = await signFileSet(set, destination, options);
  return { report, changed: report.ok ? changed : new Map() };
}

function memorySet(argument: string, files: NamedBytes): FileSet {
  const tree = new MemoryTree(argument, files);
  return portableSet(
    tree,
    [...tree.files.keys()].map((path) => ({ path, relativePath: path, isNamed: false })),
  );
}

/** @internal A file that `isNamed` counts whatever its type, as on a command line. */
export function portableSet(tree: FileTree, files: readonly Omit<Input, "role">[]): FileSet {
  const inputs = files.toSorted(byPath);
  return {
    tree,
    loadCodec: async () => (await import("../archives/web-codec.js")).webCodec,
    pause: () => new Promise((resolve) => setTimeout(resolve)),
    candidates: async (selection) =>
      inputs.flatMap((input) => {
        const role = selection.roleOf(input, input.isNamed);
        return role ? { ...input, role } : [];
      }),
  };
}
