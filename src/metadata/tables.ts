// The `#~` and `#-` streams (ECMA-335 II.24.2.6). Only the header is read up front.
import { malformed } from "../base/errors.js";
import type { Region } from "../base/region.js";
import { type ColumnName, type Row, TABLE_NAMES, type TableName } from "./schema.js";
import { type ColumnLayout, type RowLayout, rowLayouts, type TableSizes } from "./table-layout.js";

export const HEAP_SIZES = 6;
const VALID = 8;
const ROWS = 24;
/** Not in the standard: the runtime skips four bytes after the row counts when HeapSizes has this bit. */
const EXTRA_DATA = 0x40;

export class Table<Name extends TableName> {
  readonly region: Region;
  readonly layout: RowLayout;
  readonly rowCount: number;

  constructor(region: Region, layout: RowLayout) {
    this.region = region;
    this.layout = layout;
    this.rowCount = region.size / layout.size;
  }

  /** Rows are numbered from 1. */
  cell(row: number, column: ColumnName<Name>): number {
    if (row < 1 || row > this.rowCount) throw malformed(`Its metadata names a row that ${this.region.name} lacks.`);
    const { offset, width } = this.layout.columns[column] as ColumnLayout;
    const at = (row - 1) * this.layout.size + offset;
    return width === 2 ? this.region.u16(at) : this.region.u32(at);
  }

  row(row: number): Row<Name> {
    const values = {} as Row<Name>;
    for (const column of Object.keys(this.layout.columns) as ColumnName<Name>[])
      values[column] = this.cell(row, column);
    return values;
  }

  map<T>(convert: (values: Row<Name>, row: number) => T): T[] {
    return Array.from({ length: this.rowCount }, (_, index) => convert(this.row(index + 1), index + 1));
  }

  /** Scans the whole table: a file's claim that it is sorted may be false. */
  *rowsWhere(column: ColumnName<Name>, value: number): Generator<number> {
    for (let row = 1; row <= this.rowCount; row++) if (this.cell(row, column) === value) yield row;
  }
}

export type Tables = { readonly [Name in TableName]: Table<Name> };

export function readTables(stream: Region, allWide: boolean): { tables: Tables; sizes: TableSizes } {
  const heapSizes = stream.u8(HEAP_SIZES);
  const rowCounts = {} as Record<TableName, number>;
  let at = ROWS;
  let hasUnknownTables = false;
  // Tables past the known ones have a count too, but their rows come last and move nothing.
  for (let number = 0; number < 64; number++) {
    const present = (stream.u8(VALID + (number >> 3)) >> (number & 7)) & 1;
    const name = TABLE_NAMES[number];
    if (name) rowCounts[name] = present ? stream.u32(at) : 0;
    else hasUnknownTables ||= present === 1;
    at += present * 4;
  }
  if (heapSizes & EXTRA_DATA) at += 4;

  const sizes = { heapSizes, rowCounts, allWide, hasUnknownTables };
  const layouts = rowLayouts(sizes);
  const tables: Partial<Record<TableName, Table<TableName>>> = {};
  for (const name of TABLE_NAMES) {
    const layout = layouts[name];
    const region = stream.part(`the ${name} table`, at, rowCounts[name] * layout.size);
    tables[name] = new Table(region, layout);
    at += region.size;
  }
  return { tables: tables as Tables, sizes };
}
