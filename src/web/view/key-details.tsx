import type { VNode } from "preact";
import { useRef, useState } from "preact/hooks";
import { friendLine, SAMPLE_FRIEND } from "../../keys/wording.js";
import type { KeyFacts } from "../worker/keys.js";

export function KeyDetails({ of, onPin }: { of: KeyFacts; onPin(token: string): void }): VNode {
  const { isPair, form, bits, hash, token, publicKey, knownAs } = of;
  const [friend, setFriend] = useState("");
  const [copied, setCopied] = useState<string>();
  const text = useRef<HTMLTextAreaElement>(null);
  const line = friendLine(friend.trim() || SAMPLE_FRIEND, publicKey);
  // Where a page may not write to the clipboard, the line is at least selected.
  const copy = (): void => {
    text.current?.select();
    navigator.clipboard?.writeText(line).then(
      () => setCopied(line),
      () => text.current?.focus(),
    );
  };
  return (
    <>
      <div class="joined">
        <code id="key-token" class="token">
          {token}
        </code>
        <button type="button" class="button" onClick={() => onPin(token)}>
          Pin it
        </button>
      </div>
      <p class="hint">
        {`${isPair ? "Key pair" : "Public key"} (${form}), ${bits} bits, ${hash}.`} {knownAs && `Known as ${knownAs}.`}
      </p>
      <div class="field">
        <label for="friend">InternalsVisibleTo</label>
        <div class="joined">
          <input
            id="friend"
            type="text"
            placeholder={SAMPLE_FRIEND}
            spellcheck={false}
            autocomplete="off"
            value={friend}
            onInput={({ currentTarget }) => setFriend(currentTarget.value)}
          />
          <button type="button" class="button" onClick={copy}>
            {copied === line ? "Copied" : "Copy"}
          </button>
        </div>
        <textarea
          ref={text}
          id="friend-line"
          class="mono"
          aria-label="The line for the source"
          readOnly
          rows={4}
          spellcheck={false}
        >
          {line}
        </textarea>
      </div>
    </>
  );
}
