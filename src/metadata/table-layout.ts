import {
  CODED_INDEXES,
  type CodedIndexName,
  type ColumnType,
  TABLES,
  type TableName,
  tagBits,
  WIDE_HEAP_FLAGS,
} from "./schema.js";

/** All that the width of a column depends on. */
export interface TableSizes {
  readonly heapSizes: number;
  readonly rowCounts: Readonly<Record<TableName, number>>;
  /** A `#JTD` stream makes every index four bytes wide. */
  readonly allWide: boolean;
  /** They can be passed over, but not rewritten. */
  readonly hasUnknownTables: boolean;
}

export interface ColumnLayout {
  readonly offset: number;
  readonly width: 2 | 4;
}

export interface RowLayout {
  readonly size: number;
  readonly columns: Readonly<Record<string, ColumnLayout>>;
}

export function rowLayout(table: TableName, sizes: TableSizes): RowLayout {
  const columns: Record<string, ColumnLayout> = {};
  let size = 0;
  for (const [name, type] of Object.entries<ColumnType>(TABLES[table])) {
    const width = typeof type === "number" ? type : sizes.allWide || isWide(type, sizes) ? 4 : 2;
    columns[name] = { offset: size, width };
    size += width;
  }
  return { size, columns };
}

function isWide(type: Exclude<ColumnType, number>, { heapSizes, rowCounts }: TableSizes): boolean {
  if (isKeyOf(WIDE_HEAP_FLAGS, type)) return (heapSizes & WIDE_HEAP_FLAGS[type]) !== 0;
  if (isKeyOf(TABLES, type)) return rowCounts[type] > 0xffff;
  const codedIndex: CodedIndexName = type;
  const limit = 0xffff >> tagBits(codedIndex);
  return CODED_INDEXES[codedIndex].some((table) => table !== null && rowCounts[table] > limit);
}

function isKeyOf<T extends object>(object: T, key: PropertyKey): key is keyof T {
  return Object.hasOwn(object, key);
}
