import type { VNode } from "preact";
import { picked, type ReadDrop } from "../state/read-drop.js";

interface Props {
  readonly id: string;
  readonly label: string;
  readonly takes: "file" | "files" | "folder";
  readonly isPrimary?: boolean;
  onPick(read: ReadDrop): void;
}

export function Picker({ id, label, takes, isPrimary, onPick }: Props): VNode {
  return (
    <label class={isPrimary ? "button primary" : "button"}>
      {label}
      <input
        id={id}
        class="unseen"
        type="file"
        multiple={takes === "files"}
        {...(takes === "folder" && { webkitdirectory: true })}
        onChange={({ currentTarget }) => {
          onPick(picked(currentTarget.files));
          // Or the same file could not be picked again.
          currentTarget.value = "";
        }}
      />
    </label>
  );
}
