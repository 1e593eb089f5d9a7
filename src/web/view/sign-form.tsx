import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { SignRequest } from "../worker/sign.js";
import { Check } from "./check.js";

type Options = Pick<SignRequest, "add" | "stripSignatures">;

/** `onSign` is undefined until there are files. */
export function SignForm({ onSign }: { onSign: ((options: Options) => void) | undefined }): VNode {
  const [add, setAdd] = useState(false);
  const [stripSignatures, setStripSignatures] = useState(false);
  if (!onSign) return <p class="hint">Drop files to sign them with it.</p>;
  return (
    <div class="sign-form">
      <Check label="Name unsigned assemblies too" flag="--add" isOn={add} onChange={setAdd} />
      <Check
        label="Remove signatures that this breaks"
        flag="--strip-signatures"
        isOn={stripSignatures}
        onChange={setStripSignatures}
      />
      <button id="sign" type="button" class="button primary" onClick={() => onSign({ add, stripSignatures })}>
        Sign the files
      </button>
    </div>
  );
}
