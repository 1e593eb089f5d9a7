import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { ReadDrop } from "../state/read-drop.js";
import type { DroppedSet } from "../state/use-inputs.js";
import { shown, someOf } from "../state/words.js";
import { Icon } from "./icon.js";
import { Picker } from "./picker.js";

interface Props {
  readonly set: DroppedSet | undefined;
  onPick(read: ReadDrop): void;
  onClear(): void;
}

/** The pickers stay the same elements when it shrinks, so the keyboard keeps its place. */
export function DropZone({ set, onPick, onClear }: Props): VNode {
  const tops = useMemo(() => [...new Set(set?.files.map(({ path }) => path.replace(/\/.*/s, "/")))], [set]);
  return (
    <section class="drop-zone" aria-label="Files to check">
      <span class="emblem">
        <Icon name="drop" />
      </span>
      <div class="invitation">
        <h2>{set ? shown(someOf(tops), 300) || "An empty folder" : "Drop a .dll or a package"}</h2>
        <p>
          {set
            ? "Drop others anywhere on the page to check those instead."
            : "See who signed it, and whether it has changed since. Your browser does the checks and uploads nothing. Folders and single-file apps work too."}
        </p>
      </div>
      <div class="actions">
        <Picker id="files" label="Choose files" takes="files" isPrimary={!set} onPick={onPick} />
        <Picker id="folder" label="Choose a folder" takes="folder" onPick={onPick} />
        {set && (
          <button type="button" class="button quiet square clear" aria-label="Clear" title="Clear" onClick={onClear}>
            <Icon name="bad" />
          </button>
        )}
      </div>
    </section>
  );
}
