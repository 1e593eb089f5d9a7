import type { VNode } from "preact";
import type { Tone } from "../state/words.js";

export function Badge({ tone, word }: { tone: Tone; word: string }): VNode {
  return <span class={`badge ${tone}`}>{word}</span>;
}
