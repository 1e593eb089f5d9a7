// sn.exe's lines for failures. Scripts match them, so they do not change.
import { type ErrorCode, StrongNameError } from "../../base/errors.js";
import { PfxError } from "../../keys/key-file.js";
import { explanationAfter } from "../output.js";
import { Failure } from "./option.js";

const REASONS: Partial<Record<ErrorCode, string>> = {
  "key-mismatch": "Public key of assembly did not match signing public key.",
  "container-not-found": "Strong name key container not found.",
  "signature-size-mismatch": "Signature size mismatch.",
  "bad-counter-signature": "Invalid countersignature specified in AssemblySignatureKeyAttribute.",
};

export function failedTo(what: string): (error: Pick<StrongNameError, "code" | "reason">) => string {
  return ({ code, reason }) => `Failed to ${what} -- ${REASONS[code] ?? reason}`;
}

export function notStrongNamed(path: string): string {
  return `${path} does not represent a strongly named assembly`;
}

/** Some errors have the same line under every option. The rest get `otherwise`. */
export function failureFor(error: StrongNameError, otherwise: (error: StrongNameError) => string): Failure {
  return failureWith(commonLine(error) ?? otherwise(error), error);
}

export function failureWith(line: string, error: StrongNameError): Failure {
  return new Failure(line, explanationAfter(line, error));
}

/** For a step whose errors have another line than those of the option as a whole. */
export async function failingAs<T>(line: (error: StrongNameError) => string, step: Promise<T>): Promise<T> {
  try {
    return await step;
  } catch (error) {
    throw error instanceof StrongNameError ? failureFor(error, line) : error;
  }
}

function commonLine(error: StrongNameError): string | undefined {
  const { code, path } = error;
  if (path === undefined) return undefined;
  if (error instanceof PfxError) return failedTo(`parse the PKCS#12 blob in ${path}`)(error);
  if (code === "not-found" || code === "read-failed" || code === "damaged-store")
    return failedTo(`read ${path}`)(error);
  if (code === "write-failed") return failedTo(`create ${path}`)(error);
  return code === "malformed" || code === "not-strong-named" ? notStrongNamed(path) : undefined;
}
