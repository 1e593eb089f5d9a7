import type { VNode } from "preact";
import { memo } from "preact/compat";
import { useEffect, useRef } from "preact/hooks";
import type { Action } from "../../sets/ledger.js";
import { actionWords, changeTally, SIGNING } from "../../sets/wording.js";
import { download } from "../state/download.js";
import { shown, sizeText, type Tone } from "../state/words.js";
import type { Signed } from "../worker/sign.js";
import { Badge } from "./badge.js";
import { Findings } from "./findings.js";
import { Icon } from "./icon.js";
import { Outcome } from "./outcome.js";
import { Path } from "./path.js";

const MOST_LISTED = 200;
const SHORT_LIST = 8;
const TONES: Readonly<Record<Action, Tone>> = {
  refused: "bad",
  changed: "good",
  "would-change": "plain",
  skipped: "plain",
  unchanged: "plain",
};

export const SignResult = memo(({ report, download: file }: Signed): VNode => {
  const card = useRef<HTMLElement>(null);
  useEffect(() => card.current?.focus(), []);
  const words = actionWords(SIGNING);
  const order = Object.keys(TONES);
  const changes = report.files.toSorted((a, b) => order.indexOf(a.action) - order.indexOf(b.action));
  const title = report.ok ? (file ? "Signed" : "Nothing needed signing") : "Nothing was signed";
  const hasWarning = changes.some(({ action, notes }) => action === "changed" && notes.length > 0);
  return (
    <section ref={card} id="signed" class="card" aria-label="Signing" tabIndex={-1} data-ok={String(report.ok)}>
      <Outcome
        tone={report.ok ? (hasWarning ? "warn" : "good") : "bad"}
        title={hasWarning ? `${title}, with a warning` : title}
        detail={changeTally(report, SIGNING)}
      >
        {file && (
          <button id="download" type="button" class="button primary" onClick={() => download(file)}>
            <Icon name="drop" /> Download
          </button>
        )}
      </Outcome>
      <div class="notices">
        <Findings tone="bad" of={report.problems} />
        <Findings tone="warn" of={report.notes} />
        {file && <p class="hint">{`The download is ${shown(file.name, 300)}, ${sizeText(file.size)}.`}</p>}
      </div>
      <details
        class="changes"
        open={!report.ok || hasWarning || changes.length <= SHORT_LIST}
        hidden={changes.length === 0}
      >
        <summary>File by file</summary>
        <ul>
          {changes.slice(0, MOST_LISTED).map(({ path, action, changes: made, problems, notes }) => (
            <li key={path} data-action={action}>
              <Path of={path} />
              <Badge tone={TONES[action]} word={words[action]} />
              <Findings tone="bad" of={problems} />
              <Findings
                tone={action === "changed" ? "warn" : "plain"}
                of={[...made.filter(({ code }) => report.ok && code.endsWith("-removed")), ...notes]}
              />
            </li>
          ))}
        </ul>
        {changes.length > MOST_LISTED && <p class="hint">{`And ${changes.length - MOST_LISTED} more.`}</p>}
      </details>
    </section>
  );
});
