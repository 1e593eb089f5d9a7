import type { VNode } from "preact";
import type { Bind } from "../../binding/report.js";
import { shown, someOf } from "../state/words.js";
import { Badge } from "./badge.js";
import { Facts } from "./facts.js";

export function BindFailure({ of: { requested, outcome, by, steps, cure } }: { of: Bind }): VNode {
  return (
    <div class="bind" data-requested={requested} data-outcome={outcome}>
      <h3>
        <Badge tone="bad" word={outcome} /> <bdi>{shown(requested)}</bdi>
      </h3>
      <Facts
        of={[
          ["Asked by", someOf(by)],
          ["Why", steps.map((step) => <p key={step}>{shown(step)}</p>)],
          ["Cure", cure],
        ]}
      />
    </div>
  );
}
