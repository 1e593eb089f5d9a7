import { StrongNameError } from "../../base/errors.js";

export type UsageFault =
  "unknown-option" | "no-file" | "no-text" | "bad-value" | "response-file-repeated" | "response-file-unreadable";

/** Each tool has its own number for a fault. */
export class UsageError extends StrongNameError {
  readonly fault: UsageFault;

  constructor(fault: UsageFault, reason: string, fix: string, path?: string) {
    super("invalid-argument", reason, fix, { path });
    this.fault = fault;
  }
}
