import type { ComponentChildren, VNode } from "preact";
import { shown, type Tone } from "../state/words.js";
import { Icon } from "./icon.js";

export function Notice({ tone, text, children }: { tone: Tone; text: string; children?: ComponentChildren }): VNode {
  return (
    <p class={`notice ${tone}`}>
      <Icon name={tone === "plain" ? "info" : tone} />
      <span>
        {shown(text)} {children}
      </span>
    </p>
  );
}
