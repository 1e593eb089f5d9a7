import type { VNode } from "preact";
import { Icon } from "./icon.js";

export function Header(): VNode {
  return (
    <header>
      <h1>
        <span class="mark">sn</span> Who signed what
      </h1>
      <p class="promise">
        <Icon name="lock" /> Nothing leaves this machine
      </p>
    </header>
  );
}
