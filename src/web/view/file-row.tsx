import type { VNode } from "preact";
import { memo } from "preact/compat";
import { useState } from "preact/hooks";
import { furtherNotes, type Row } from "../state/rows.js";
import { commonName, STATE_TONES, shown, standing } from "../state/words.js";
import type { Dropped } from "../worker/dropped-set.js";
import { Badge } from "./badge.js";
import { FileDetails } from "./file-details.js";
import { Findings } from "./findings.js";
import { Icon } from "./icon.js";
import { Path } from "./path.js";

/** These change what "valid" is worth, so they show in a closed row too. */
const WEIGHTY_NOTES = ["published-key", "uncovered-bytes", "revoked-signature", "revoked-later"];

interface Props {
  readonly row: Row;
  readonly files: readonly Dropped[];
  readonly startsOpen: boolean;
  /** The row above has the same problem, so one line of it is enough. */
  readonly isRepeat: boolean;
}

export const FileRow = memo(({ row, files, startsOpen, isRepeat }: Props): VNode => {
  const { file, signatures, warnings } = row;
  const { path, state, token, problems, notes } = file;
  const [isOpen, setIsOpen] = useState(startsOpen);
  const signature =
    signatures.find(({ intact }) => !intact) ?? signatures.find(({ trusted }) => trusted) ?? signatures[0];
  const shownNotes = furtherNotes(notes).filter(({ code }) => isOpen || WEIGHTY_NOTES.includes(code));
  return (
    <tbody data-path={path} data-state={state} class={isOpen ? "is-open" : undefined}>
      <tr class="summary">
        <th scope="row">
          <button type="button" aria-expanded={isOpen} onClick={() => setIsOpen(!isOpen)}>
            <Icon name="chevron" />
            <Path of={path} />
          </button>
        </th>
        <td>
          <Badge tone={STATE_TONES[state]} word={state} />
        </td>
        <td>{token && <code>{token}</code>}</td>
        <td>
          {signature && (
            <>
              <bdi>{shown(commonName(signature.signer), 80)}</bdi>
              <span class={`standing ${standing(signature).tone}`}>{standing(signature).word}</span>
            </>
          )}
        </td>
      </tr>
      {(isOpen || problems.length + warnings.length + shownNotes.length > 0) && (
        <tr class={isRepeat && !isOpen && problems.length === 1 ? "more is-repeat" : "more"}>
          <td colSpan={4}>
            <Findings tone="bad" of={[...problems, ...warnings]} />
            <Findings tone="plain" of={shownNotes} />
            {isOpen && <FileDetails row={row} files={files} />}
          </td>
        </tr>
      )}
    </tbody>
  );
});
