import { NumberedError, type NumberedWarning, numbering } from "../base/numbered.js";

/** tlbimp.exe's number for each fault that it is known to have one for. 1000 and 2000 are ours. */
const NUMBERS = {
  failed: 1000,
  "not-a-library": 1002,
  usage: 2000,
  "no-input": 2005,
  "layout-depends-on-machine": 3002,
  "partly-converted": 3008,
  "pointer-argument": 3015,
  "pointer-field": 3016,
} as const;

export type ImportFault = keyof typeof NUMBERS;
export type Warn = (fault: ImportFault, message: string) => void;

export function refusal(fault: ImportFault, reason: string, fix: string, path?: string): NumberedError {
  return new NumberedError(`TI${NUMBERS[fault]}`, "invalid-argument", reason, fix, path);
}

export function warning(fault: ImportFault, message: string): NumberedWarning {
  return { id: `TI${NUMBERS[fault]}`, message };
}

/** Any error of `work` that has no number yet counts as this fault. */
export function failingAs<T>(fault: ImportFault, path: string | undefined, work: () => T): T {
  return numbering(`TI${NUMBERS[fault]}`, path, work);
}
