// Puts boxes in columns, each to the right of all that refer to it.
import type { Arrow, Box, Graph } from "./graph.js";

export const BOX = { width: 216, height: 44 } as const;
const GAP = { across: 48, down: 10 } as const;
const COLUMN = BOX.width + GAP.across;
const MARGIN = 4;

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly (Box & { readonly x: number; readonly y: number })[];
  /** Each with its SVG path. */
  readonly arrows: readonly (Arrow & { readonly path: string })[];
}

/** A box, or a free lane through a column for the arrows that pass it on their way to one box. */
interface Slot {
  readonly height: number;
  readonly before: Slot[];
  y: number;
}

export function layOut({ boxes, arrows }: Graph): Layout {
  const depths = depthsOf(boxes, arrows);
  const depthOf = (id: string): number => depths.get(id) ?? 0;
  const columns = Array.from({ length: Math.max(0, ...depths.values()) + 1 }, () => new Map<string, Slot>());
  const slotAt = (depth: number, key: string, height: number = BOX.height): Slot => {
    const slot = columns[depth]?.get(key) ?? { height, before: [], y: 0 };
    columns[depth]?.set(key, slot);
    return slot;
  };
  const placed = boxes.map((box) => ({ box, slot: slotAt(depthOf(box.id), box.id) }));
  // An arrow that closes a circle is not drawn.
  const routes = arrows
    .filter(({ from, to }) => depthOf(from) < depthOf(to))
    .map((arrow) => {
      const [first, last] = [depthOf(arrow.from), depthOf(arrow.to)];
      const lanes = Array.from({ length: last - first - 1 }, (_, step) =>
        slotAt(first + step + 1, `${arrow.tone}\0${arrow.to}`, 0),
      );
      const slots = [slotAt(first, arrow.from), ...lanes, slotAt(last, arrow.to)];
      for (const [index, slot] of slots.entries()) slots[index + 1]?.before.push(slot);
      return { arrow, first, slots };
    });
  const height = stack(columns.map((column) => [...column.values()]));
  return {
    width: columns.length * COLUMN - GAP.across + 2 * MARGIN,
    height,
    boxes: placed.map(({ box, slot }) => ({
      ...box,
      x: MARGIN + depthOf(box.id) * COLUMN,
      y: slot.y - BOX.height / 2,
    })),
    arrows: routes.map(({ arrow, first, slots }) => ({ ...arrow, path: pathThrough(first, slots) })),
  };
}

/** The longest way to each box. */
function depthsOf(boxes: readonly Box[], arrows: readonly Arrow[]): Map<string, number> {
  const depths = new Map<string, number>();
  const open = new Set<string>();
  const visit = (id: string): number => {
    if (!depths.has(id)) {
      open.add(id);
      const askers = arrows.filter(({ from, to }) => to === id && !open.has(from));
      depths.set(id, Math.max(-1, ...askers.map(({ from }) => visit(from))) + 1);
      open.delete(id);
    }
    return depths.get(id) ?? 0;
  };
  for (const { id } of boxes.toReversed()) visit(id);
  return depths;
}

/** Centres each column, in the order that keeps a slot near those that lead to it. Gives the height of all. */
function stack(columns: readonly Slot[][]): number {
  const heightOf = (slots: readonly Slot[]): number =>
    slots.reduce((sum, { height }) => sum + height + GAP.down, -GAP.down);
  const pull = ({ before }: Slot): number => before.reduce((sum, { y }) => sum + y, 0) / (before.length || 1);
  const whole = Math.max(0, ...columns.map(heightOf)) + 2 * MARGIN;
  for (const slots of columns) {
    let top = (whole - heightOf(slots)) / 2;
    for (const slot of slots.toSorted((a, b) => pull(a) - pull(b))) {
      slot.y = top + slot.height / 2;
      top += slot.height + GAP.down;
    }
  }
  return whole;
}

function pathThrough(first: number, slots: readonly Slot[]): string {
  const steps = slots.map(({ y }, index) => {
    const left = MARGIN + (first + index) * COLUMN;
    const previous = slots[index - 1];
    if (!previous) return `M${left + BOX.width} ${y}`;
    const middle = left - GAP.across / 2 - 4;
    const onward = index < slots.length - 1 ? `H${left + BOX.width}` : "h7m-5 -4l5 4l-5 4";
    return `C${middle} ${previous.y} ${middle} ${y} ${left - 9} ${y}${onward}`;
  });
  return steps.join("");
}
