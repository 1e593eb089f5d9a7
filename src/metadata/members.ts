// Which type a member belongs to, and which type another is nested in.
import { malformed } from "../base/errors.js";
import type { Metadata } from "./metadata.js";

const RUNS = {
  Field: {
    start: "FieldList",
    positions: ({ tables }: Metadata, row: number) => tables.FieldPtr.rowsWhere("Field", row),
  },
  MethodDef: {
    start: "MethodList",
    positions: ({ tables }: Metadata, row: number) => tables.MethodPtr.rowsWhere("Method", row),
  },
} as const;

/** Far more than any program nests, and far less than the stack holds. */
export const MAX_DEPTH = 64;

/** The last type whose run of such members starts at or before this one. */
export function declaringType(metadata: Metadata, table: keyof typeof RUNS, member: number): number {
  const { TypeDef } = metadata.tables;
  const [position = member] = RUNS[table].positions(metadata, member);
  let low = 1;
  let high = TypeDef.rowCount;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (TypeDef.cell(middle, RUNS[table].start) <= position) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Gives a TypeDef row with those that enclose it, the outermost first. */
export function nestingOf({ tables }: Metadata): (type: number) => number[] {
  const enclosing = new Map(tables.NestedClass.map(({ NestedClass, EnclosingClass }) => [NestedClass, EnclosingClass]));
  return (type) => {
    const chain = [type];
    for (let outer = enclosing.get(type); outer; outer = enclosing.get(outer)) requireShallow(chain.unshift(outer));
    return chain;
  };
}

export function requireShallow(depth: number): void {
  if (depth > MAX_DEPTH) throw malformed("A type or a signature in its metadata is nested too deeply.");
}
