import type { VNode } from "preact";
import { counted } from "../../base/text.js";
import type { Rules } from "../state/rules.js";
import type { Inputs, Roots } from "../state/use-inputs.js";
import { shown } from "../state/words.js";
import { Check } from "./check.js";
import { DropTarget } from "./drop-target.js";
import { Icon } from "./icon.js";
import { Picker } from "./picker.js";

export function RootsCard({
  inputs,
  rules,
  onChange,
}: {
  inputs: Inputs;
  rules: Rules;
  onChange(rules: Rules): void;
}): VNode {
  const { roots, setRoots, takeRoots } = inputs;
  const replace = (old: Roots, ...next: Roots[]): void => setRoots(roots.flatMap((one) => (one === old ? next : one)));
  return (
    <DropTarget onDrop={takeRoots}>
      <section class="card tool" aria-labelledby="roots-title">
        <h2 id="roots-title">
          <Icon name="seal" /> Trust roots
        </h2>
        {roots.length === 0 && (
          <p class="hint">
            Drop root certificates to check a publisher. The .NET SDK has a set in its <code>trustedroots</code> folder.
          </p>
        )}
        {roots.map((file) => (
          <div key={file.name} class="given">
            <span class="path">
              <bdi class="name">{shown(file.name, 300)}</bdi>
              <span class="folder">{counted(file.certificates.length, "certificate")}</span>
            </span>
            <select
              aria-label={`What ${shown(file.name, 300)} vouches for`}
              value={file.isForTime ? "time" : "code"}
              onChange={({ currentTarget }) => replace(file, { ...file, isForTime: currentTarget.value === "time" })}
            >
              <option value="code">Code</option>
              <option value="time">Time</option>
            </select>
            <button
              type="button"
              class="button quiet square"
              aria-label={`Remove ${shown(file.name, 300)}`}
              onClick={() => replace(file)}
            >
              <Icon name="bad" />
            </button>
          </div>
        ))}
        {roots.length > 0 && (
          <>
            <Check
              label="Require of each file"
              flag="--authenticode"
              isOn={rules.authenticode}
              onChange={(authenticode) => onChange({ ...rules, authenticode })}
            />
            <Check
              label="Require of each package"
              flag="--package-signature"
              isOn={rules.packageSignature}
              onChange={(packageSignature) => onChange({ ...rules, packageSignature })}
            />
          </>
        )}
        <Picker id="roots" label={roots.length > 0 ? "Add more" : "Choose roots"} takes="files" onPick={takeRoots} />
      </section>
    </DropTarget>
  );
}
