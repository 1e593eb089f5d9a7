// The pieces that reports are made of.
import type { Finding } from "../../strong-name/findings.js";
import { type Line, printAll } from "../output.js";

/** How many files a group of no great concern shows. */
export const SHORT_LIST = 5;

/** What printing escapes in a string is written as JSON would escape it, so the document stays exact. */
export function jsonLines(document: object): string[] {
  return JSON.stringify(document, null, 2).split("\n");
}

export function printJson(document: object): void {
  printAll(jsonLines(document));
}

/** Rows of a label and its values, with the values lined up. A row without one is left out. */
export function labelled(
  rows: readonly (readonly [label: string, values: string | readonly string[] | undefined])[],
): string[] {
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.flatMap(([label, values = []]) =>
    [values].flat().map((value, index) => (index === 0 ? label : "").padEnd(width) + value),
  );
}

export interface Item {
  readonly heading: Line;
  readonly findings: readonly Pick<Finding, "message">[];
}

/** Items that have the same findings come together, and those are said once. */
export function grouped(items: readonly Item[], most = Number.POSITIVE_INFINITY): Line[] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = JSON.stringify(item.findings.map(({ message }) => message));
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()].flatMap((group) => [
    ...group.slice(0, most).map(({ heading }) => heading),
    ...(group.length > most ? [`... and ${group.length - most} more, which --verbose lists`] : []),
    ...(group[0]?.findings ?? []).map(({ message }) => `    ${message}`),
    "",
  ]);
}
