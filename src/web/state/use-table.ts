import { useEffect, useMemo, useState } from "preact/hooks";
import type { VerifyReport } from "../../sets/verify-set.js";
import type { State } from "../../strong-name/findings.js";
import { matches, type Row } from "./rows.js";

const ROWS_PER_FRAME = 100;
const ROWS_PER_PAGE = 5000;

export interface Filter {
  readonly text: string;
  readonly only: State | "failed" | undefined;
}

export interface Table {
  readonly filter: Filter;
  readonly matching: number;
  readonly drawn: readonly Row[];
  readonly isDrawing: boolean;
  setFilter(filter: Filter): void;
  showMore(): void;
}

const NO_FILTER: Filter = { text: "", only: undefined };

/** Rows are drawn a few at a time, so that the page goes on answering. A new report starts with no filter. */
export function useTable(report: VerifyReport | undefined, rows: readonly Row[]): Table {
  const first = { report, filter: NO_FILTER, count: ROWS_PER_FRAME, limit: ROWS_PER_PAGE };
  const [kept, setView] = useState(first);
  const view = kept.report === report ? kept : first;
  const { filter, count, limit } = view;
  const matching = useMemo(() => {
    const { only, text } = filter;
    return rows.filter(
      (row) => (!only || (only === "failed" ? !row.file.ok : row.file.state === only)) && matches(row, text),
    );
  }, [rows, filter]);
  const isDrawing = count < Math.min(matching.length, limit);
  useEffect(() => {
    if (isDrawing) setView((now) => (now === kept ? { ...view, count: count + ROWS_PER_FRAME } : now));
  });
  return {
    filter,
    matching: matching.length,
    drawn: useMemo(() => matching.slice(0, count), [matching, count]),
    isDrawing,
    setFilter: (next) => setView({ ...first, filter: next }),
    showMore: () => setView({ ...view, limit: limit + ROWS_PER_PAGE }),
  };
}
