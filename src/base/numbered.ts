// The messages of al and tlbimp, which build tools know by their numbers.
import { type ErrorCode, StrongNameError } from "./errors.js";

export interface NumberedWarning {
  /** Such as "AL1021". */
  readonly id: string;
  readonly message: string;
}

export class NumberedError extends StrongNameError {
  /** Such as "AL1017". */
  readonly id: string;

  constructor(id: string, code: ErrorCode, reason: string, fix: string, path?: string) {
    super(code, reason, fix, { path });
    this.id = id;
  }
}

/** Gives the errors of `work` a number and a path, where they have none. */
export function numbering<T>(id: string, path: string | undefined, work: () => T): T {
  const fail = (error: unknown): never => {
    if (!(error instanceof StrongNameError) || error instanceof NumberedError) throw error;
    throw new NumberedError(id, error.code, error.reason, error.fix, error.path ?? path);
  };
  try {
    const result = work();
    return result instanceof Promise ? (result.catch(fail) as T) : result;
  } catch (error) {
    return fail(error);
  }
}
