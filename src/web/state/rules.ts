// What the user asks of the files, as the flags of `sn verify`.
import type { TrustOptions } from "../../authenticode/report.js";
import { isToken } from "../../keys/public-key.js";
import type { VerifyRequest } from "../worker/check.js";
import type { Roots } from "./use-inputs.js";

export interface Rules {
  /** As typed. */
  readonly tokenText: string;
  readonly own: boolean;
  /** These two count only once there are roots. */
  readonly authenticode: boolean;
  readonly packageSignature: boolean;
}

export const FIRST_RULES: Rules = { tokenText: "", own: false, authenticode: true, packageSignature: false };

/** Undefined unless all of the text is tokens. One may come in quotes, or in the display name that it was copied from. */
export function tokensIn(text: string): string[] | undefined {
  const bare = text.replace(/\p{Cf}/gu, "").replace(/^[^=,]+,\s*Version=.*,(?=\s*PublicKeyToken)/i, "");
  const words = bare.split(/publickeytoken\s*=|0x|[\s,;"'“”]/i).filter(Boolean);
  return words.every(isToken) ? words.map((word) => word.toLowerCase()) : undefined;
}

export function trustIn(
  files: readonly Roots[],
  { authenticode, packageSignature }: Pick<Rules, "authenticode" | "packageSignature">,
): Pick<VerifyRequest, "authenticode" | "packageSignature"> {
  if (files.length === 0) return {};
  const certificates = (isForTime: boolean): Uint8Array[] =>
    files.filter((file) => file.isForTime === isForTime).flatMap((file) => file.certificates);
  const forTime = certificates(true);
  const trust: TrustOptions = { roots: certificates(false), timestampRoots: forTime.length > 0 ? forTime : undefined };
  return { authenticode: authenticode ? trust : undefined, packageSignature: packageSignature ? trust : undefined };
}
