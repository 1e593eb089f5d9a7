import type { VNode } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { counted } from "../../base/text.js";
import { graphOf } from "../state/graph.js";
import { BOX, layOut } from "../state/graph-layout.js";
import { shown } from "../state/words.js";
import type { Scope } from "../worker/scopes.js";

/** It shrinks this far to fit, and then scrolls. */
const LEAST_SCALE = 0.75;
/** Not every browser lets the keyboard into a region that scrolls. */
const SCROLLS_BY_KEYBOARD = { tabIndex: 0 };

export function ReferenceGraph({ scope }: { scope: Scope }): VNode | null {
  const graph = useMemo(() => graphOf(scope), [scope]);
  const { width, height, boxes, arrows } = useMemo(() => layOut(graph), [graph]);
  const frame = useRef<HTMLElement>(null);
  // In a narrow window, the first failure is what must be in sight.
  useLayoutEffect(() => {
    const { x = 0 } = boxes.find(({ tone }) => tone === "bad") ?? {};
    const observer = new ResizeObserver(() =>
      frame.current?.scrollTo((x + BOX.width + 60) * LEAST_SCALE - frame.current.clientWidth, 0),
    );
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, [boxes]);
  if (boxes.length === 0) return null;
  const failing = arrows.filter(({ tone }) => tone === "bad").length;
  const size = { maxWidth: `${width}px`, minWidth: `${width * LEAST_SCALE}px` };
  return (
    <figure class="graph">
      <section ref={frame} aria-label="Graph of the references" {...SCROLLS_BY_KEYBOARD}>
        <svg
          viewBox={`0 0 ${width} ${height}`}
          style={size}
          role="img"
          aria-label={`${counted(boxes.length, "assembly", "assemblies")} and ${counted(arrows.length, "reference")}, of which ${failing} will not bind`}
        >
          {arrows
            .toSorted((a, b) => Number(a.tone === "bad") - Number(b.tone === "bad"))
            .map(({ from, to, tone, path }) => (
              <path key={`${from}\0${to}`} class={`arrow ${tone}`} d={path} />
            ))}
          {boxes.map(({ id, name, detail, tone, x, y }) => (
            <foreignObject key={id} x={x} y={y} {...BOX}>
              <div class={`box ${tone}`} title={shown(id)}>
                <bdi>{shown(name, 100)}</bdi>
                {detail && <small>{detail}</small>}
              </div>
            </foreignObject>
          ))}
        </svg>
      </section>
      {graph.arrowsLeftOut > 0 && (
        <figcaption class="hint">
          Only the shortest way to each assembly is drawn, and any that fails.
          {graph.boxesLeftOut > 0 &&
            ` There is no room for ${counted(graph.boxesLeftOut, "more assembly", "more assemblies")}.`}
        </figcaption>
      )}
    </figure>
  );
}
