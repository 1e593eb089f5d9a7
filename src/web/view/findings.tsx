import type { VNode } from "preact";
import type { Finding } from "../../strong-name/findings.js";
import type { Tone } from "../state/words.js";
import { Notice } from "./notice.js";

export function Findings({ tone, of }: { tone: Tone; of: readonly Finding[] }): VNode {
  return (
    <>
      {of.map(({ message }) => (
        <Notice key={message} tone={tone} text={message} />
      ))}
    </>
  );
}
