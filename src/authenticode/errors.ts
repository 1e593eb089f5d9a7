import { StrongNameError } from "../base/errors.js";

export function smuggled(where: string): StrongNameError {
  const fix = "Get a clean copy: anybody could have put it there.";
  return new StrongNameError("authenticode-smuggled", `It has data ${where} that its signature does not cover.`, fix);
}

export function damagedSignature(reason: string): StrongNameError {
  return new StrongNameError("authenticode-malformed", reason, "Get a clean copy, or sign it again.");
}
