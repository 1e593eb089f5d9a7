import type { ComponentChildren, VNode } from "preact";
import type { VerifyReport } from "../../sets/verify-set.js";
import { verificationVerdict } from "../../sets/wording.js";
import { download } from "../state/download.js";
import { Outcome } from "./outcome.js";

interface Props {
  readonly report: VerifyReport;
  /** A signature that it was not asked about has a fault, or a pin was mistyped. */
  readonly isInDoubt: boolean;
  readonly children: ComponentChildren;
}

export function Verdict({ report, isInDoubt, children }: Props): VNode {
  const { outcome, detail } = verificationVerdict(report);
  const tone = report.ok ? (isInDoubt ? "warn" : "good") : "bad";
  const save = (): void =>
    download(new File([JSON.stringify(report, null, 2)], "report.json", { type: "application/json" }));
  return (
    <section id="verdict" class="card verdict" aria-label="Verdict" data-ok={String(report.ok)}>
      <Outcome tone={tone} title={tone === "warn" ? `${outcome}, with a warning` : outcome} detail={detail} />
      {children}
      <button type="button" class="button quiet save" onClick={save}>
        Save as JSON
      </button>
    </section>
  );
}
