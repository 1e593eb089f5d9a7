import type { VNode } from "preact";

interface Props {
  readonly label: string;
  /** The command's, by which messages name it. */
  readonly flag: string;
  readonly isOn: boolean;
  onChange(isOn: boolean): void;
}

export function Check({ label, flag, isOn, onChange }: Props): VNode {
  return (
    <label class="check">
      <input type="checkbox" checked={isOn} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      <span>
        {label} <code>{flag}</code>
      </span>
    </label>
  );
}
