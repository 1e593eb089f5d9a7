import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { VerifyReport } from "../../sets/verify-set.js";
import type { Table } from "../state/use-table.js";
import type { Dropped } from "../worker/dropped-set.js";
import { FileFilter } from "./file-filter.js";
import { FileRow } from "./file-row.js";

/** A longer table scrolls by itself, so that what follows stays within reach. */
const SHORT_TABLE = 24;

export function FileTable({
  report,
  files,
  table,
}: {
  report: VerifyReport;
  files: readonly Dropped[];
  table: Table;
}): VNode {
  const { drawn, matching, isDrawing } = table;
  const total = report.files.length;
  const body = useMemo(
    () =>
      drawn.map((row, index) => (
        <FileRow
          key={row.id}
          row={row}
          files={files}
          startsOpen={total === 1}
          isRepeat={row.file.problems[0]?.message === drawn[index - 1]?.file.problems[0]?.message}
        />
      )),
    [drawn, files, total],
  );
  return (
    <section class="card flush" aria-labelledby="files-title">
      <div class="card-head">
        <h2 id="files-title">
          Files{" "}
          <span class="muted" role="status">
            {matching === total ? total : `${matching} of ${total}`}
          </span>
        </h2>
        {total > 1 && <FileFilter report={report} filter={table.filter} onChange={table.setFilter} />}
      </div>
      {total > SHORT_TABLE && (
        <a class="skip" href="#after-files">
          Skip the table
        </a>
      )}
      <div class={total > SHORT_TABLE ? "scrolls" : undefined}>
        <table class="files" aria-labelledby="files-title">
          <thead>
            <tr>
              <th scope="col">File</th>
              <th scope="col">State</th>
              <th scope="col">Token</th>
              <th scope="col">Authenticode</th>
            </tr>
          </thead>
          {body}
        </table>
        {matching === 0 && <p class="table-end">No file matches the filter.</p>}
        {!isDrawing && drawn.length < matching && (
          <p class="table-end">
            <button type="button" class="button" onClick={table.showMore}>
              Show more
            </button>
          </p>
        )}
      </div>
      <span id="after-files" />
    </section>
  );
}
