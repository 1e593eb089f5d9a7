/** Why an operation was refused. Later releases may add codes. */
export type ErrorCode =
  | "invalid-argument"
  | "not-found"
  | "read-failed"
  | "write-failed"
  | "damaged-store"
  | "malformed"
  | "not-strong-named"
  | "bad-assembly-key"
  | "leaked-private-key"
  | "not-a-key"
  | "bad-key"
  | "password-needed"
  | "wrong-password"
  | "container-not-found"
  | "already-exists"
  | "key-pair-needed"
  | "key-too-small"
  | "key-mismatch"
  | "signature-size-mismatch"
  | "bad-counter-signature"
  | "already-signed"
  | "digest-mismatch"
  | "cannot-rewrite"
  | "key-needed"
  | "would-break-signature"
  | "member-hash"
  | "bad-archive"
  | "authenticode-malformed"
  | "authenticode-smuggled"
  | "certificate-mismatch"
  | "strong-name-unfinished"
  | "timestamp-failed"
  | "signer-failed";

/** The one error that the library throws for bad input. Its message names the file, the cause and the fix. */
export class StrongNameError extends Error {
  override readonly name = "StrongNameError";
  readonly code: ErrorCode;
  /** What is wrong, as a sentence. */
  readonly reason: string;
  /** What to do about it, as a sentence. */
  readonly fix: string;
  /** The file or key source at fault, where one is known. */
  readonly path: string | undefined;

  constructor(code: ErrorCode, reason: string, fix: string, options: { path?: string; cause?: unknown } = {}) {
    const { path, cause } = options;
    super(`${path === undefined ? "" : `${path || '""'}: `}${reason} ${fix}`, cause === undefined ? {} : { cause });
    this.code = code;
    this.reason = reason;
    this.fix = fix;
    this.path = path;
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is StrongNameError {
  return error instanceof StrongNameError && codes.includes(error.code);
}

export function malformed(reason: string): StrongNameError {
  return new StrongNameError("malformed", reason, "Check that it is the right file, and build or download it again.");
}

/** For callers without types, who might pass one item by itself. */
export function requireList<T>(argument: string, value: readonly T[]): readonly T[] {
  if (Array.isArray(value)) return value;
  throw new StrongNameError("invalid-argument", `"${argument}" must be an array.`, "Put even one item in brackets.");
}

/** Undefined if `read` finds its file malformed. */
export function unlessMalformed<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (hasCode(error, "malformed")) return undefined;
    throw error;
  }
}

export function cannotRewrite(reason: string): StrongNameError {
  return new StrongNameError("cannot-rewrite", reason, "Leave it out, or build it from source with a strong name.");
}

/** Runs code that knows only bytes, and names `path` in the errors that name no file yet. */
export async function about<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof StrongNameError) || error.path !== undefined) throw error;
    const SameClass = error.constructor as typeof StrongNameError;
    throw new SameClass(error.code, error.reason, error.fix, { path, cause: error.cause });
  }
}
