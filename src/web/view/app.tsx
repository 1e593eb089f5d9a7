import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { rowsOf } from "../state/rows.js";
import { FIRST_RULES } from "../state/rules.js";
import { useChecks } from "../state/use-checks.js";
import { useInputs } from "../state/use-inputs.js";
import { useJob } from "../state/use-job.js";
import { useTable } from "../state/use-table.js";
import type { SignRequest } from "../worker/sign.js";
import { Activity } from "./activity.js";
import { DropTarget } from "./drop-target.js";
import { DropZone } from "./drop-zone.js";
import { Header } from "./header.js";
import { KeyCard } from "./key-card.js";
import { Results } from "./results.js";
import { RootsCard } from "./roots-card.js";
import { SignForm } from "./sign-form.js";
import { SignResult } from "./sign-result.js";
import { TokenCard } from "./token-card.js";

export function App(): VNode {
  const inputs = useInputs();
  const { set, key, roots, intake } = inputs;
  const [rules, setRules] = useState(FIRST_RULES);
  const checks = useChecks(set?.files, rules, roots);
  const { verification, inspection, references } = checks;
  const rows = useMemo(() => rowsOf(verification.result, inspection.result), [verification.result, inspection.result]);
  const table = useTable(verification.result, rows);
  const opening = useJob("openKey", key);
  const [signRequest, setSignRequest] = useState<SignRequest>();
  const signing = useJob(
    "sign",
    signRequest?.files === set?.files && signRequest?.key === key ? signRequest : undefined,
  );

  const jobs = { intake, signing, opening, verification, inspection, references };
  const statuses = Object.values(jobs).map(({ status }) => status);
  const hasBegun = roots.length > 0 || statuses.some((status) => status !== "idle");
  const isDone = hasBegun && !statuses.includes("running") && !table.isDrawing;
  const restart = (): void => inputs.setSet(set && { ...set, files: [...set.files] });

  return (
    <DropTarget isPage onDrop={inputs.takeAnything}>
      <Header />
      <main class={set ? "has-set" : "is-empty"} data-done={isDone ? "" : undefined}>
        <DropZone set={set} onPick={inputs.takeAnything} onClear={() => inputs.setSet(undefined)} />
        <div class="results">
          <Activity jobs={jobs} onRestart={restart} />
          {signing.result && <SignResult {...signing.result} />}
          {signing.result && <p class="interlude">The files as you dropped them</p>}
          {set && <Results set={set} checks={checks} rules={rules} rows={rows} table={table} />}
        </div>
        <div class="tools">
          <TokenCard rules={rules} onChange={setRules} />
          <RootsCard inputs={inputs} rules={rules} onChange={setRules} />
          <KeyCard inputs={inputs} opening={opening} onPin={(tokenText) => setRules({ ...rules, tokenText })}>
            <SignForm onSign={set && key && ((options) => setSignRequest({ ...options, files: set.files, key }))} />
          </KeyCard>
        </div>
      </main>
    </DropTarget>
  );
}
