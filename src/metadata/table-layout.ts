import {
  CODED_INDEXES,
  type CodedIndexName,
  type ColumnType,
  TABLE_NAMES,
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

const INDEX_TYPES = [...new Set(Object.values(TABLES).flatMap(Object.values<ColumnType>))].filter(
  (type) => typeof type === "string",
);
const HEAPS = INDEX_TYPES.filter((type) => isKeyOf(WIDE_HEAP_FLAGS, type));
const ROWS_THAT_EVERY_INDEX_HOLDS = 0xffff >> tagBits("HasCustomAttribute");
const MAX_KNOWN = 256;
const known = new Map<string, Record<TableName, RowLayout>>();

/** Nearly all files have one of a few sets of widths, so the layouts for each set are worked out once. */
export function rowLayouts(sizes: TableSizes): Readonly<Record<TableName, RowLayout>> {
  const hasFewRows = Math.max(...Object.values(sizes.rowCounts)) <= ROWS_THAT_EVERY_INDEX_HOLDS;
  const wide = sizes.allWide ? INDEX_TYPES : (hasFewRows ? HEAPS : INDEX_TYPES).filter((type) => isWide(type, sizes));
  const key = wide.join();
  if (known.size > MAX_KNOWN) known.clear();
  const layouts =
    known.get(key) ??
    (Object.fromEntries(TABLE_NAMES.map((name) => [name, rowLayout(name, wide)])) as Record<TableName, RowLayout>);
  known.set(key, layouts);
  return layouts;
}

function rowLayout(table: TableName, wide: readonly ColumnType[]): RowLayout {
  const columns: Record<string, ColumnLayout> = {};
  let size = 0;
  for (const [name, type] of Object.entries<ColumnType>(TABLES[table])) {
    const width = typeof type === "number" ? type : wide.includes(type) ? 4 : 2;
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
