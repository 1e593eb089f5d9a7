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
const NO_ROWS = Object.fromEntries(TABLE_NAMES.map((name) => [name, 0])) as Record<TableName, number>;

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

  flatMap<T>(convert: (values: Row<Name>, row: number) => T[]): T[] {
    const lists = this.map(convert);
    return lists.flat();
  }

  /** Scans the whole table: a file's claim that it is sorted may be false. */
  rowsWhere(column: ColumnName<Name>, value: number): number[] {
    const { region, layout, rowCount } = this;
    const { offset, width } = layout.columns[column] as ColumnLayout;
    const rows: number[] = [];
    for (let row = 1, at = offset; row <= rowCount; row++, at += layout.size)
      if ((width === 2 ? region.u16(at) : region.u32(at)) === value) rows.push(row);
    return rows;
  }
}

export type Tables = { readonly [Name in TableName]: Table<Name> };

/** Makes each table only when it is asked for, since most questions need three or four of the forty-five. */
class LazyTables {
  readonly #stream: Region;
  readonly #offsets: readonly number[];
  readonly #layouts: Readonly<Record<TableName, RowLayout>>;
  readonly #made: Table<TableName>[] = [];

  /** `offsets` has each table's start, and then the last one's end. */
  constructor(stream: Region, offsets: readonly number[], layouts: Readonly<Record<TableName, RowLayout>>) {
    this.#stream = stream;
    this.#offsets = offsets;
    this.#layouts = layouts;
  }

  static {
    for (const [number, name] of TABLE_NAMES.entries()) {
      Object.defineProperty(LazyTables.prototype, name, {
        get(this: LazyTables) {
          this.#made[number] ??= this.#make(number, name);
          return this.#made[number];
        },
      });
    }
  }

  #make(number: number, name: TableName): Table<TableName> {
    const [start = 0, end = 0] = this.#offsets.slice(number, number + 2);
    return new Table(this.#stream.part(`the ${name} table`, start, end - start), this.#layouts[name]);
  }
}

export function readTables(stream: Region, allWide: boolean): { tables: Tables; sizes: TableSizes } {
  const heapSizes = stream.u8(HEAP_SIZES);
  const [low, high] = [stream.u32(VALID), stream.u32(VALID + 4)];
  const rowCounts = { ...NO_ROWS };
  let at = ROWS;
  // Tables past the known ones have a count too, but their rows come last and move nothing.
  for (let number = 0; number < 64; number++) {
    if ((((number < 32 ? low : high) >>> number) & 1) === 0) continue;
    const name = TABLE_NAMES[number];
    if (name) rowCounts[name] = stream.u32(at);
    at += 4;
  }
  if (heapSizes & EXTRA_DATA) at += 4;

  const sizes = { heapSizes, rowCounts, allWide, hasUnknownTables: high >>> (TABLE_NAMES.length - 32) !== 0 };
  const layouts = rowLayouts(sizes);
  const offsets = [at];
  for (const name of TABLE_NAMES) {
    at += rowCounts[name] * layouts[name].size;
    if (at > stream.size)
      throw malformed(`It is cut short or damaged: the ${name} table runs past the end of ${stream.name}.`);
    offsets.push(at);
  }
  return { tables: new LazyTables(stream, offsets, layouts) as unknown as Tables, sizes };
}
