// `sn verify` and `sn inspect`.
import type { TrustOptions } from "../../authenticode/report.js";
import { examineInTurn } from "../../sets/examine.js";
import type { SetOptions } from "../../sets/set-options.js";
import { type InspectReport, inspectFileSet, type VerifyReport, verifyFileSet } from "../../sets/verify-set.js";
import { type Dropped, droppedSet } from "./dropped-set.js";

export interface VerifyRequest {
  readonly files: readonly Dropped[];
  readonly tokens: readonly string[];
  readonly own: boolean;
  readonly authenticode?: TrustOptions;
  readonly packageSignature?: TrustOptions;
}

export function verify(
  { files, tokens, own, ...trust }: VerifyRequest,
  onProgress: SetOptions["onProgress"],
): Promise<VerifyReport> {
  return verifyFileSet(droppedSet(files), examineInTurn, { tokens, own, onProgress }, trust);
}

export function inspect(files: readonly Dropped[], onProgress: SetOptions["onProgress"]): Promise<InspectReport> {
  return inspectFileSet(droppedSet(files), examineInTurn, { onProgress });
}
