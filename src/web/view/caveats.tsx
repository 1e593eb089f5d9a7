import type { VNode } from "preact";
import { counted } from "../../base/text.js";
import type { VerifyReport } from "../../sets/verify-set.js";
import { failuresIn } from "../state/graph.js";
import { type Rules, tokensIn } from "../state/rules.js";
import type { DroppedSet } from "../state/use-inputs.js";
import { someOf } from "../state/words.js";
import type { Scope } from "../worker/scopes.js";
import { Findings } from "./findings.js";
import { Notice } from "./notice.js";

const PARTIAL =
  "When this page is opened from disk, the browser hides files with unusual names in a dropped folder. “Choose a folder” sees those too.";

interface Props {
  readonly report: VerifyReport;
  readonly set: DroppedSet;
  readonly rules: Rules;
  /** The paths whose certificate signatures have a fault that is not in the report. */
  readonly unjudged: readonly string[];
  readonly scopes: readonly Scope[];
}

/** What is wrong with the set as a whole, and what the verdict leaves out. */
export function Caveats({ report, set, rules, unjudged, scopes }: Props): VNode {
  const tokens = tokensIn(rules.tokenText);
  const unbound = scopes.flatMap(failuresIn).length;
  return (
    <div class="notices">
      <Findings tone="bad" of={report.problems} />
      {unjudged.length > 0 && (
        <Notice
          tone="bad"
          text={`The certificate signature of ${someOf(unjudged)} does not hold. Only strong names count in the verdict, unless more is required under Trust roots.`}
        />
      )}
      {!tokens && <Notice tone="warn" text="No token is pinned, because what is typed there is not one." />}
      {report.ok && tokens?.[0] && (
        <Notice tone="good" text={`Every strong name has the token ${tokens.join(" or ")}.`} />
      )}
      {unbound > 0 && (
        <Notice tone="warn" text={`${counted(unbound, "reference")} will not bind.`}>
          <a href="#references">See why</a>
        </Notice>
      )}
      <Findings tone="warn" of={report.notes} />
      {set.certificates.length > 0 && (
        <Notice
          tone="warn"
          text="A certificate that comes with the files is not trusted. To make it a root, drop it by itself."
        />
      )}
      {set.setAside.length > 0 && (
        <Notice tone="plain" text={`Not assemblies, so not checked: ${someOf(set.setAside)}.`} />
      )}
      {set.mayBePartial && <Notice tone="plain" text={PARTIAL} />}
    </div>
  );
}
