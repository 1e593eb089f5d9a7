import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { dropped, type ReadDrop } from "../state/read-drop.js";

interface Props {
  /** It takes all that is dropped outside the other targets. */
  readonly isPage?: boolean;
  readonly children: ComponentChildren;
  onDrop(read: ReadDrop): void;
}

export function DropTarget({ isPage, children, onDrop }: Props): VNode {
  const element = useRef<HTMLDivElement>(null);
  const latest = useRef(onDrop);
  latest.current = onDrop;
  const [isOver, setIsOver] = useState(false);
  useLayoutEffect(() => {
    const listeners = new AbortController();
    const onDrag = (event: Event): void => {
      const { dataTransfer, type, defaultPrevented: isTaken } = event as DragEvent;
      if (!dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      setIsOver(type === "dragover" && !isTaken);
      if (type === "drop" && !isTaken) latest.current(dropped(dataTransfer));
    };
    for (const type of ["dragover", "dragleave", "drop"])
      (isPage ? document : element.current)?.addEventListener(type, onDrag, { signal: listeners.signal });
    return () => listeners.abort();
  }, [isPage]);
  return (
    <div ref={element} class={`${isPage ? "page" : "target"}${isOver ? " is-over" : ""}`}>
      {children}
    </div>
  );
}
