import type { VNode } from "preact";
import { memo } from "preact/compat";
import { useState } from "preact/hooks";
import { counted } from "../../base/text.js";
import { warningsOf } from "../../binding/report.js";
import { failuresIn, firstToShow, simpleName, toneOf } from "../state/graph.js";
import { shown, someOf, type Tone } from "../state/words.js";
import type { Scope } from "../worker/scopes.js";
import { BindFailure } from "./bind-failure.js";
import { Findings } from "./findings.js";
import { Notice } from "./notice.js";
import { Redirects } from "./redirects.js";
import { ReferenceGraph } from "./reference-graph.js";

const MOST_EXPLAINED = 100;

export const References = memo(({ scopes }: { scopes: readonly Scope[] }): VNode | null => {
  const [chosen, choose] = useState<Scope>();
  const scope = scopes.find((one) => one === chosen) ?? firstToShow(scopes);
  if (!scope) return null;
  const failures = failuresIn(scope);
  const namesOf = (tone: Tone): string[] => [
    ...new Set(
      scope.binds.filter((bind) => toneOf(bind, scope) === tone).map(({ requested }) => simpleName(requested)),
    ),
  ];
  const [absent, supplied] = [namesOf("warn"), namesOf("plain")];
  return (
    <section id="references" class="card flush" aria-labelledby="references-title">
      <div class="card-head">
        <h2 id="references-title">References</h2>
        {scopes.length > 1 && (
          <select
            aria-label="Program or folder"
            value={scopes.indexOf(scope)}
            onChange={({ currentTarget }) => choose(scopes[currentTarget.selectedIndex])}
          >
            {scopes.map((one, index) => (
              <option key={index} value={index}>
                {`${labelOf(one)}${failuresIn(one).length > 0 ? ` (${failuresIn(one).length} will not bind)` : ""}`}
              </option>
            ))}
          </select>
        )}
        <p class="hint">{`How ${scope.runtime === ".NET" ? ".NET" : "the .NET Framework"} would load ${labelOf(scope)}. Nothing is run.`}</p>
      </div>
      <ReferenceGraph scope={scope} />
      <div class="card-body">
        {scope.fault && <Notice tone="bad" text={scope.fault} />}
        {failures.slice(0, MOST_EXPLAINED).map((bind, index) => (
          <BindFailure key={index} of={bind} />
        ))}
        {failures.length > MOST_EXPLAINED && (
          <Notice tone="bad" text={`${failures.length - MOST_EXPLAINED} more will not bind. sn bind lists them all.`} />
        )}
        {scope.fix && <Redirects {...scope.fix} />}
        <Findings tone="warn" of={scope.notes ?? []} />
        {scope.binds
          .flatMap((bind) => warningsOf(bind).map((step) => `${bind.path}: ${step}`))
          .slice(0, MOST_EXPLAINED)
          .map((text) => (
            <Notice key={text} tone="warn" text={text} />
          ))}
        {!scope.fault && failures.length + absent.length === 0 && (
          <Notice tone="good" text={`${counted(scope.binds.length, "reference")}, and all will bind.`} />
        )}
        {absent.length > 0 && (
          <Notice tone="warn" text={`Not in this folder, so something else must supply them: ${someOf(absent)}.`} />
        )}
        {supplied.length > 0 && <Notice tone="plain" text={`From the framework: ${someOf(supplied)}.`} />}
      </div>
    </section>
  );
});

function labelOf({ path }: Scope): string {
  return path === "." ? "these files" : shown(path, 300);
}
