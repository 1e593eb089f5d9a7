import { NumberedError, type NumberedWarning, numbering } from "../base/numbered.js";

/** al.exe's number for each fault. Those from 2001 are ours. */
const NUMBERS = {
  "response-file-repeated": 1006,
  "response-file-unreadable": 1007,
  "no-file": 1008,
  "cannot-write": 1009,
  "no-text": 1010,
  "bad-value": 1012,
  "unknown-option": 1013,
  "no-source": 1016,
  "no-output": 1017,
  "assembly-as-source": 1020,
  overridden: 1021,
  "unreadable-resource": 1022,
  "bad-version": 1026,
  "no-private-key": 1028,
  "no-container": 1029,
  "unreadable-icon": 1031,
  "modules-disagree": 1033,
  "main-in-library": 1035,
  "main-missing": 1036,
  "main-not-found": 1037,
  "main-unusable": 1041,
  "program-as-module": 1042,
  "output-is-source": 1043,
  "unreadable-key": 1044,
  "resource-repeated": 1046,
  "unreadable-module": 1047,
  "bad-template": 1052,
  "unsigned-reference": 1055,
  "program-with-culture": 1057,
  "module-repeated": 1062,
  "type-repeated": 1063,
  "file-repeated": 1068,
  "module-not-agnostic": 1070,
  "other-processor": 1072,
  "module-renamed": 1074,
  "delay-without-key": 1075,
  "signing-failed": 1078,
  "idle-policy": 2001,
  "template-token": 2002,
  "icon-ignored": 2003,
} as const;

export type LinkFault = keyof typeof NUMBERS;
export type Warn = (fault: LinkFault, message: string) => void;

export function refusal(fault: LinkFault, reason: string, fix: string, path?: string): NumberedError {
  return new NumberedError(`AL${NUMBERS[fault]}`, "invalid-argument", reason, fix, path);
}

export function warning(fault: LinkFault, message: string): NumberedWarning {
  return { id: `AL${NUMBERS[fault]}`, message };
}

/** Any error of `work` that has no number yet counts as this fault. */
export function failingAs<T>(fault: LinkFault, path: string | undefined, work: () => T): T {
  return numbering(`AL${NUMBERS[fault]}`, path, work);
}
