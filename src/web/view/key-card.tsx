import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Inputs } from "../state/use-inputs.js";
import type { Job } from "../state/use-job.js";
import { shown } from "../state/words.js";
import type { KeyFacts, Locked } from "../worker/keys.js";
import { DropTarget } from "./drop-target.js";
import { Icon } from "./icon.js";
import { KeyDetails } from "./key-details.js";
import { Notice } from "./notice.js";
import { PasswordForm } from "./password-form.js";
import { Picker } from "./picker.js";

interface Props {
  readonly inputs: Inputs;
  readonly opening: Job<KeyFacts | Locked>;
  /** Shown for a key that can sign. */
  readonly children: ComponentChildren;
  onPin(token: string): void;
}

export function KeyCard({ inputs: { key, setKey, takeKey }, opening, children, onPin }: Props): VNode {
  const { result, status } = opening;
  const error = status === "stopped" ? "Stopped, so the key was not opened." : opening.error;
  const card = useRef<HTMLElement>(null);
  // A key may be dropped far from here, and the password's field is gone once it has been used.
  useEffect(() => {
    if (result || error) (card.current?.querySelector<HTMLElement>("#password") ?? card.current)?.focus();
  }, [result, error]);
  return (
    <DropTarget onDrop={takeKey}>
      <section ref={card} id="key-card" class="card tool" aria-labelledby="key-title" tabIndex={-1}>
        <h2 id="key-title">
          <Icon name="key" /> Use a key
        </h2>
        {key ? (
          <div class="given">
            <bdi class="name">{shown(key.file.path, 300)}</bdi>
            <button
              type="button"
              class="button quiet square"
              aria-label="Forget the key"
              onClick={() => setKey(undefined)}
            >
              <Icon name="bad" />
            </button>
          </div>
        ) : (
          <p class="hint">
            Drop an .snk, PFX or PEM file, or a key in any other form, to see its token and to sign with it.
          </p>
        )}
        {error && (
          <div role="alert">
            <Notice tone="bad" text={error} />
          </div>
        )}
        {key && result && "refusal" in result && (
          <PasswordForm refusal={result.refusal} onSubmit={(password) => setKey({ ...key, password })} />
        )}
        {result && "token" in result && (
          <>
            <KeyDetails of={result} onPin={onPin} />
            {result.isPair ? children : <p class="hint">Signing needs the key pair.</p>}
          </>
        )}
        <div hidden={key && !error}>
          <Picker id="key" label="Choose a key" takes="file" onPick={takeKey} />
        </div>
      </section>
    </DropTarget>
  );
}
