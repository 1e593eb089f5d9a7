import type { VNode } from "preact";
import type { VerifyReport } from "../../sets/verify-set.js";
import type { State } from "../../strong-name/findings.js";
import type { Filter } from "../state/use-table.js";
import { STATE_TONES, type Tone } from "../state/words.js";

interface Props {
  readonly report: VerifyReport;
  readonly filter: Filter;
  onChange(filter: Filter): void;
}

export function FileFilter({ report: { files, summary }, filter, onChange }: Props): VNode {
  const failed = files.filter(({ ok }) => !ok).length;
  const states = Object.entries(summary) as [State, number][];
  const chip = (only: Filter["only"], count: number, tone: Tone): VNode => (
    <button
      key={only}
      type="button"
      class={`chip ${tone}`}
      aria-pressed={filter.only === only}
      onClick={() => onChange({ ...filter, only: filter.only === only ? undefined : only })}
    >
      {only} <span class="count">{count}</span>
    </button>
  );
  return (
    <>
      <input
        id="filter"
        type="search"
        aria-label="Filter the files"
        placeholder="Filter by name, token or signer"
        spellcheck={false}
        value={filter.text}
        onInput={({ currentTarget }) => onChange({ ...filter, text: currentTarget.value })}
      />
      <fieldset class="chips" aria-label="Show only">
        {failed > 0 && failed < files.length && chip("failed", failed, "bad")}
        {states.length > 1 && states.map(([state, count]) => chip(state, count, STATE_TONES[state]))}
      </fieldset>
    </>
  );
}
