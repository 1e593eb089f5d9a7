// The `#~` stream of a new assembly (ECMA-335 II.24.2.6): it sorts what must be sorted, and narrows what may be narrow.
import { ByteWriter } from "../base/byte-writer.js";
import {
  CODED_INDEXES,
  type CodedIndexName,
  type ColumnName,
  type ColumnType,
  TABLE_NAMES,
  TABLES,
  type TableName,
  tagBits,
} from "./schema.js";
import { rowLayouts } from "./table-layout.js";
import { MAX_ROW, rowOf } from "./tokens.js";

/** Each table's cells, row after row. A cell that names a row holds its token. */
export type Cells = Readonly<Record<TableName, readonly number[]>>;

/** The keys of the sorted tables (II.22). A table comes after those that its key can name. */
const SORTED: { readonly [Table in TableName]?: readonly ColumnName<Table>[] } = {
  InterfaceImpl: ["Class"],
  Constant: ["Parent"],
  FieldMarshal: ["Parent"],
  DeclSecurity: ["Parent"],
  ClassLayout: ["Parent"],
  FieldLayout: ["Field"],
  MethodSemantics: ["Association"],
  MethodImpl: ["Class"],
  ImplMap: ["MemberForwarded"],
  FieldRVA: ["Field"],
  NestedClass: ["NestedClass"],
  GenericParam: ["Owner", "Number"],
  GenericParamConstraint: ["Owner"],
  CustomAttribute: ["Parent"],
};

const PLACES = MAX_ROW + 1;

export const COLUMNS = Object.fromEntries(
  TABLE_NAMES.map((table) => [
    table,
    Object.entries<ColumnType>(TABLES[table]).map(([name, type]) => ({ name, type })),
  ]),
) as Record<TableName, { name: string; type: ColumnType }[]>;

export function writeTables(cells: Cells, heapSizes: number): Uint8Array {
  const rowCounts = Object.fromEntries(
    TABLE_NAMES.map((table) => [table, cells[table].length / COLUMNS[table].length]),
  ) as Record<TableName, number>;
  const present = TABLE_NAMES.filter((table) => rowCounts[table] > 0);
  const sortedTables = Object.keys(SORTED) as TableName[];
  const stream = new ByteWriter().u32(0).u8(2, 0, heapSizes, 1).u64(maskOf(present), maskOf(sortedTables));
  stream.u32(...present.map((table) => rowCounts[table]));

  // By table number: the row that each row has become.
  const movedTo: Uint32Array[] = [];
  const orders = new Map<TableName, Uint32Array>();
  for (const table of sortedTables.filter((name) => rowCounts[name] > 0)) {
    const order = sortedRows(table, cells[table], movedTo);
    const places = new Uint32Array(order.length + 1);
    for (let place = 0; place < order.length; place++) places[(order[place] as number) + 1] = place + 1;
    orders.set(table, order);
    movedTo[TABLE_NAMES.indexOf(table)] = places;
  }

  const layouts = rowLayouts({ heapSizes, rowCounts, allWide: false, hasUnknownTables: false });
  for (const table of present) {
    const [start, values, order] = [stream.size, cells[table], orders.get(table)];
    const { size, columns } = layouts[table];
    stream.zeros(size * rowCounts[table]);
    for (const [column, { offset, width }] of Object.values(columns).entries()) {
      const stored = storedForm(COLUMNS[table][column]?.type as ColumnType, movedTo);
      for (let row = 0, count = rowCounts[table], step = COLUMNS[table].length; row < count; row++) {
        const value = stored(values[(order?.[row] ?? row) * step + column] as number);
        if (width === 2) stream.setU16(start + row * size + offset, value);
        else stream.setU32(start + row * size + offset, value);
      }
    }
  }
  // The runtime may read a little past the last row.
  return stream.u8(0).align(4).written();
}

/** Counted from 0. Rows with equal keys keep their order, which shows in attributes and interfaces. */
function sortedRows(table: TableName, values: readonly number[], movedTo: readonly Uint32Array[]): Uint32Array {
  const columns = COLUMNS[table];
  let rows = new Uint32Array(values.length / columns.length).map((_, row) => row);
  for (const name of SORTED[table]?.toReversed() ?? []) {
    const column = columns.findIndex((candidate) => candidate.name === name);
    const stored = storedForm(columns[column]?.type as ColumnType, movedTo);
    // A key and a place fit in one number, and plain numbers sort far faster than a comparison does.
    const packed = new Float64Array(rows.length);
    for (let place = 0; place < rows.length; place++)
      packed[place] = stored(values[(rows[place] as number) * columns.length + column] as number) * PLACES + place;
    packed.sort();
    rows = rows.map((_, place, before) => before[(packed[place] as number) % PLACES] as number);
  }
  return rows;
}

function storedForm(type: ColumnType, movedTo: readonly Uint32Array[]): (cell: number) => number {
  const finalRow = (token: number): number => movedTo[token >>> 24]?.[rowOf(token)] ?? rowOf(token);
  if (Object.hasOwn(TABLES, type)) return finalRow;
  if (!Object.hasOwn(CODED_INDEXES, type)) return (cell) => cell;
  const members: readonly (TableName | null)[] = CODED_INDEXES[type as CodedIndexName];
  const tags = TABLE_NAMES.map((table) => members.indexOf(table));
  const bits = tagBits(type as CodedIndexName);
  return (token) => (token === 0 ? 0 : (finalRow(token) << bits) | (tags[token >>> 24] as number));
}

function maskOf(tables: readonly TableName[]): number {
  return tables.reduce((mask, table) => mask + 2 ** TABLE_NAMES.indexOf(table), 0);
}
