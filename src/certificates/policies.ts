// Certificate policies (RFC 5280, 6.1). Any policy will do for sn, so they matter only once an issuer demands one.
// For the same reason the RFC's tree is not needed: only whether its lowest level is empty counts.
import type { Constraints } from "./extensions.js";

const ANY_POLICY = "2.5.29.32.0";

export interface PolicyStep extends Constraints {
  readonly isSelfIssued: boolean;
}

/** The steps run from the certificate below the root to the signer's. */
export function meetsPolicyConstraints(steps: readonly PolicyStep[]): boolean {
  let expected = new Set([ANY_POLICY]);
  let untilExplicit = Number.POSITIVE_INFINITY;
  let untilNoMapping = Number.POSITIVE_INFINITY;
  let untilNoAny = Number.POSITIVE_INFINITY;
  for (const [index, step] of steps.entries()) {
    const isLast = index === steps.length - 1;
    const takesAny = step.policies.includes(ANY_POLICY) && (untilNoAny > 0 || (step.isSelfIssued && !isLast));
    const own = step.policies.filter((id) => id !== ANY_POLICY && (expected.has(id) || expected.has(ANY_POLICY)));
    const valid = new Set([...own, ...(takesAny ? expected : [])]);
    if (isLast) return valid.size > 0 || (untilExplicit > 1 && step.explicitPolicyAfter > 0);
    if ((valid.size === 0 && untilExplicit <= 0) || step.policyMappings.flat().includes(ANY_POLICY)) return false;

    expected = afterMapping(valid, step.policyMappings, untilNoMapping > 0);
    const used = step.isSelfIssued ? 0 : 1;
    untilExplicit = Math.min(untilExplicit - used, step.explicitPolicyAfter);
    untilNoMapping = Math.min(untilNoMapping - used, step.noMappingAfter);
    untilNoAny = Math.min(untilNoAny - used, step.noAnyPolicyAfter);
  }
  return true;
}

/** A policy that is mapped goes on under its new names, or ends if mapping is forbidden. */
function afterMapping(
  valid: ReadonlySet<string>,
  mappings: Constraints["policyMappings"],
  mayMap: boolean,
): Set<string> {
  const mapped = new Set(mappings.map(([from]) => from));
  const inForce = mayMap ? mappings.filter(([from]) => valid.has(from) || valid.has(ANY_POLICY)) : [];
  return new Set([...[...valid].filter((id) => !mapped.has(id)), ...inForce.map(([, to]) => to)]);
}
