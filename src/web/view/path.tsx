import type { VNode } from "preact";
import { shown, splitPath } from "../state/words.js";

export function Path({ of }: { of: string }): VNode {
  const { folder, name } = splitPath(of);
  return (
    <span class="path">
      <bdi class="name">{breakable(shown(name, 300))}</bdi>
      {folder && <bdi class="folder">{shown(folder, 600)}</bdi>}
    </span>
  );
}

/** A long name wraps at its dots, but not before its type. */
function breakable(name: string): (string | VNode)[] {
  return name.split(/(?<=\.)(?=.*\.)/).flatMap((part, index) => (index === 0 ? part : [<wbr key={index} />, part]));
}
