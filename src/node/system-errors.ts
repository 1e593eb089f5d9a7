import { StrongNameError } from "../base/errors.js";

type Explanation = readonly [reason: string, fix: string];

const NO_PERMISSION: Explanation = ["Access is denied.", "Check the permissions of the file and of its folder."];
const NO_SPACE: Explanation = [
  "There is not enough space on the disk.",
  "Free some space: a new copy is written before the old one goes.",
];

// Where Windows has a message for the fault it is used, because sn.exe prints it.
const EXPLANATIONS: Readonly<Record<string, Explanation>> = {
  ENOENT: ["The system cannot find the file specified.", "Check the path, and that its folder exists."],
  ENOTDIR: ["The system cannot find the path specified.", "Check the path: a part of it is a file, not a folder."],
  EISDIR: ["It is a folder, not a file.", "Name a file."],
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: ["The file system is read-only.", "Work on a copy in a writable folder."],
  ENOSPC: NO_SPACE,
  EDQUOT: NO_SPACE,
  EBUSY: ["The file is in use, or is a mount point.", "Close the program that has it open, or work on a copy."],
  ELOOP: ["Its symbolic links form a loop.", "Mend the link."],
  EINVAL: ["The file name, directory name, or volume label syntax is incorrect.", "Check the path."],
  EEXIST: ["A file or a link of that name is in the way.", "Name a folder, or remove it."],
  ENAMETOOLONG: ["The file name is too long.", "Check the path."],
};

export function systemCode(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  const { code } = error as NodeJS.ErrnoException;
  // Node refuses a path with a NUL in it before the system can.
  if (code === "ERR_INVALID_ARG_VALUE" && error.message.includes("null bytes")) return "EINVAL";
  return "syscall" in error ? code : undefined;
}

export function fileError(
  code: "read-failed" | "write-failed",
  path: string,
  system: string,
  cause?: unknown,
): StrongNameError {
  const [reason, fix] = EXPLANATIONS[system] ?? [
    `The system reported ${system}.`,
    "Check the file and its disk, and try again.",
  ];
  const isMissing = code === "read-failed" && (system === "ENOENT" || system === "ENOTDIR");
  return new StrongNameError(isMissing ? "not-found" : code, reason, fix, { path, cause });
}

export function reading<T>(path: string, work: () => T): T {
  return translating("read-failed", path, work);
}

export function writing<T>(path: string, work: () => T): T {
  return translating("write-failed", path, work);
}

/** The result, or undefined if the system call fails with one of these codes. */
export function unless<T>(codes: readonly string[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (codes.includes(systemCode(error) ?? "")) return undefined;
    throw error;
  }
}

/** The result, or undefined if a system call fails in any way. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (systemCode(error)) return undefined;
    throw error;
  }
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Waits out a pipe that another process has made non-blocking. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    const count = unless(["EAGAIN"], transfer);
    if (count !== undefined) return count;
    sleep(1);
  }
}

/** A failed system call as an error that explains itself. Any other error stays as it is. */
export function translated(code: "read-failed" | "write-failed", path: string, error: unknown): unknown {
  const system = systemCode(error);
  return system ? fileError(code, path, system, error) : error;
}

function translating<T>(code: "read-failed" | "write-failed", path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw translated(code, path, error);
  }
}
