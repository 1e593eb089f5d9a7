import type { VNode } from "preact";
import { useState } from "preact/hooks";

/** It is no <form>, so there is nothing that a browser could send. */
export function PasswordForm({
  refusal,
  onSubmit,
}: {
  refusal: string | undefined;
  onSubmit(password: string): void;
}): VNode {
  const [password, setPassword] = useState("");
  return (
    <div class="field">
      <label for="password">Its password</label>
      <div class="joined">
        <input
          id="password"
          type="password"
          autocomplete="off"
          aria-invalid={refusal !== undefined}
          aria-describedby="password-fault"
          value={password}
          onInput={({ currentTarget }) => setPassword(currentTarget.value)}
          onKeyDown={({ key, isComposing }) => key === "Enter" && !isComposing && onSubmit(password)}
        />
        <button type="button" class="button primary" onClick={() => onSubmit(password)}>
          Unlock
        </button>
      </div>
      <p id="password-fault" class="fault">
        {refusal}
      </p>
    </div>
  );
}
