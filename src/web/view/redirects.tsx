import type { VNode } from "preact";
import { type Redirect, redirectText } from "../../binding/report.js";
import { download } from "../state/download.js";
import { Icon } from "./icon.js";
import { Notice } from "./notice.js";

export function Redirects({ redirects, config }: { redirects: readonly Redirect[]; config: File }): VNode {
  return (
    <div class="offer">
      <Notice
        tone="plain"
        text={`sn bind --fix would write to ${config.name}: ${redirects.map(redirectText).join("; ")}.`}
      />
      <button type="button" class="button" onClick={() => download(config)}>
        <Icon name="drop" /> Save the mended config
      </button>
    </div>
  );
}
