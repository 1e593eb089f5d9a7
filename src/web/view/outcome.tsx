import type { ComponentChildren, VNode } from "preact";
import type { Tone } from "../state/words.js";
import { Icon } from "./icon.js";

interface Props {
  readonly tone: Tone;
  readonly title: string;
  readonly detail: string;
  readonly children?: ComponentChildren;
}

export function Outcome({ tone, title, detail, children }: Props): VNode {
  return (
    <div class={`outcome ${tone}`}>
      <span class="emblem">
        <Icon name={tone} />
      </span>
      <div role="alert">
        <h2>{title}</h2>
        <p>{detail}</p>
      </div>
      {children}
    </div>
  );
}
