import type { VNode } from "preact";
import { type Rules, tokensIn } from "../state/rules.js";
import { Check } from "./check.js";
import { Icon } from "./icon.js";

export function TokenCard({ rules, onChange }: { rules: Rules; onChange(rules: Rules): void }): VNode {
  const isWrong = !tokensIn(rules.tokenText);
  return (
    <section class="card tool" aria-labelledby="token-title">
      <h2 id="token-title">
        <Icon name="pin" /> Pin a token
      </h2>
      <p class="hint">
        A strong name verifies with anybody's key. Give the token that you expect, and any other fails.
      </p>
      <input
        id="token"
        class="mono"
        type="text"
        aria-label="Expected tokens"
        aria-invalid={isWrong}
        aria-describedby="token-fault"
        placeholder="16 hex digits"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        value={rules.tokenText}
        onInput={({ currentTarget }) => onChange({ ...rules, tokenText: currentTarget.value })}
      />
      <p id="token-fault" class="fault">
        {isWrong && "A token has 16 hex digits. Put commas between several."}
      </p>
      <Check
        label="Only an app's own projects"
        flag="--own"
        isOn={rules.own}
        onChange={(own) => onChange({ ...rules, own })}
      />
    </section>
  );
}
