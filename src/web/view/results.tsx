import type { VNode } from "preact";
import { packagesOf, type Row } from "../state/rows.js";
import { type Rules, tokensIn } from "../state/rules.js";
import type { Checks } from "../state/use-checks.js";
import type { DroppedSet } from "../state/use-inputs.js";
import type { Table } from "../state/use-table.js";
import { Caveats } from "./caveats.js";
import { FileTable } from "./file-table.js";
import { Packages } from "./packages.js";
import { References } from "./references.js";
import { Signers } from "./signers.js";
import { Verdict } from "./verdict.js";

interface Props {
  readonly set: DroppedSet;
  readonly checks: Checks;
  readonly rules: Rules;
  readonly rows: readonly Row[];
  readonly table: Table;
}

export function Results({ set, checks, rules, rows, table }: Props): VNode | null {
  const [report, inspection, scopes] = [checks.verification.result, checks.inspection.result, checks.references.result];
  if (!report) return null;
  const packages = packagesOf(report, inspection);
  const unjudged = [
    ...rows.filter(({ file, warnings }) => file.ok && warnings.length > 0).map(({ file }) => file.path),
    ...packages.filter(({ ok }) => !ok && !report.packages).map(({ path }) => path),
  ];
  return (
    <>
      <Verdict report={report} isInDoubt={unjudged.length > 0 || !tokensIn(rules.tokenText)}>
        <Caveats report={report} set={set} rules={rules} unjudged={unjudged} scopes={scopes ?? []} />
        {inspection && rows.some(({ file }) => file.state !== "malformed") && (
          <Signers rows={rows} packages={packages} />
        )}
      </Verdict>
      {rows.length > 0 && <FileTable report={report} files={set.files} table={table} />}
      {packages.length > 0 && <Packages packages={packages} />}
      {scopes && scopes.length > 0 && <References scopes={scopes} />}
    </>
  );
}
