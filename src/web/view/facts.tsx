import type { ComponentChild, VNode } from "preact";
import { shown } from "../state/words.js";

export type Fact = readonly [label: string, value: ComponentChild];

/** A fact without a value is left out. */
export function Facts({ of }: { of: readonly Fact[] }): VNode {
  return (
    <dl class="facts">
      {of
        .filter(([, value]) => value)
        .map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{typeof value === "string" ? shown(value) : value}</dd>
          </div>
        ))}
    </dl>
  );
}
