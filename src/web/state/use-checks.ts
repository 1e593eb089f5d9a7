import { useMemo } from "preact/hooks";
import type { InspectReport, VerifyReport } from "../../sets/verify-set.js";
import type { Dropped } from "../worker/dropped-set.js";
import type { Scope } from "../worker/scopes.js";
import { type Rules, tokensIn, trustIn } from "./rules.js";
import type { Roots } from "./use-inputs.js";
import { type Job, useJob } from "./use-job.js";

export interface Checks {
  readonly verification: Job<VerifyReport>;
  readonly inspection: Job<InspectReport>;
  readonly references: Job<Scope[]>;
}

/** The verdict waits for nothing else, and a change of the rules repeats only that. */
export function useChecks(files: readonly Dropped[] | undefined, rules: Rules, roots: readonly Roots[]): Checks {
  const { own, authenticode, packageSignature } = rules;
  const tokens = tokensIn(rules.tokenText)?.join() ?? "";
  const request = useMemo(
    () =>
      files && {
        files,
        own,
        tokens: tokens.split(",").filter(Boolean),
        ...trustIn(roots, { authenticode, packageSignature }),
      },
    [files, own, tokens, roots, authenticode, packageSignature],
  );
  const verification = useJob("verify", request);
  const inspection = useJob("inspect", files);
  const references = useJob("followReferences", inspection.result && files);
  return { verification, inspection, references };
}
