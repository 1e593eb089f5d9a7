import type { VNode } from "preact";
import { shown, splitPath } from "../state/words.js";

export function Path({ of }: { of: string }): VNode {
  const { folder, name } = splitPath(of);
  return (
    <span class="path">
      <bdi class="name">{shown(name, 300)}</bdi>
      {folder && <bdi class="folder">{shown(folder, 600)}</bdi>}
    </span>
  );
}
