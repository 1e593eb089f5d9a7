// The metadata writer. It only adds blobs and changes cells, so every row, token and old heap index keeps its meaning.
import { type ByteSource, endOf, joined, type Patch, patched } from "../base/byte-source.js";
import { viewOf } from "../base/bytes.js";
import { toLatin1 } from "../base/encodings.js";
import { cannotRewrite } from "../base/errors.js";
import { alignUp, type Region } from "../base/region.js";
import { withLength } from "./blob-reader.js";
import type { Metadata } from "./metadata.js";
import { writeRoot } from "./root-writing.js";
import { type ColumnName, TABLE_NAMES, type TableName, WIDE_HEAP_FLAGS } from "./schema.js";
import { type ColumnLayout, type RowLayout, rowLayouts } from "./table-layout.js";
import { HEAP_SIZES, type Table } from "./tables.js";

const BLOB = "#Blob";
const TABLE_STREAMS = ["#~", "#-"];

interface CellChange {
  readonly table: TableName;
  readonly row: number;
  readonly column: string;
  readonly value: number;
}

export class MetadataEditor {
  readonly #metadata: Metadata;
  readonly #changes: CellChange[] = [];
  readonly #blobs: (ByteSource | Uint8Array)[];
  readonly #indexOfBlob = new Map<string, number>();
  #blobsSize: number;

  constructor(metadata: Metadata) {
    this.#metadata = metadata;
    const old = metadata.stream(BLOB);
    // Index 0 is the empty blob.
    this.#blobs = [old?.size ? old : new Uint8Array(1)];
    this.#blobsSize = old?.size || 1;
  }

  get hasChanges(): boolean {
    return this.#changes.length > 0;
  }

  set<Name extends TableName>(table: Name, row: number, column: ColumnName<Name>, value: number): void {
    this.#changes.push({ table, row, column, value });
  }

  /** The old blob stays, since another row may share it. */
  setBlob<Name extends TableName>(table: Name, row: number, column: ColumnName<Name>, bytes: Uint8Array): void {
    const key = toLatin1(bytes);
    const index = this.#indexOfBlob.get(key) ?? this.#blobsSize;
    if (index === this.#blobsSize) {
      const stored = withLength(bytes);
      this.#indexOfBlob.set(key, index);
      this.#blobs.push(stored);
      this.#blobsSize += stored.length;
    }
    this.set(table, row, column, index);
  }

  write(): ByteSource {
    const { streams, preamble } = this.#metadata;
    requireRewritable(this.#metadata);
    const contents = new Map<string, ByteSource>(
      streams.map(({ name, region }) => [name, TABLE_STREAMS.includes(name) ? this.#writeTables(region) : region]),
    ).set(BLOB, joined(this.#blobs));
    return writeRoot(preamble, contents);
  }

  #writeTables(stream: Region): ByteSource {
    const { tables, tableSizes } = this.#metadata;
    const outgrown = alignUp(this.#blobsSize, 4) > 0xffff ? WIDE_HEAP_FLAGS[BLOB] : 0;
    const sizes = { ...tableSizes, heapSizes: tableSizes.heapSizes | outgrown };
    const header = stream.part("the tables' header", 0, tables.Module.region.offset - stream.offset);
    const heapSizes: Patch = { offset: HEAP_SIZES, bytes: Uint8Array.of(sizes.heapSizes) };
    const layouts = rowLayouts(sizes);
    const rows = TABLE_NAMES.map((name) => {
      const changes = this.#changes.filter(({ table }) => table === name);
      return writeTable(tables[name] as Table<TableName>, layouts[name], changes);
    });
    const rest = stream.part("the tables' end", endOf(tables.GenericParamConstraint.region) - stream.offset);
    return joined([patched(header, [heapSizes]), ...rows, rest]);
  }
}

function writeTable(
  table: Table<TableName>,
  layout: RowLayout,
  changes: readonly CellChange[],
): ByteSource | Uint8Array {
  const isSameLayout = layout.size === table.layout.size;
  if (isSameLayout && changes.length === 0) return table.region;
  const bytes = isSameLayout ? table.region.bytes() : new Uint8Array(table.rowCount * layout.size);
  const view = viewOf(bytes);
  const put = (row: number, column: string, value: number): void => {
    const { offset, width } = layout.columns[column] as ColumnLayout;
    const at = (row - 1) * layout.size + offset;
    if (width === 2) view.setUint16(at, value, true);
    else view.setUint32(at, value, true);
  };
  if (!isSameLayout) {
    const columns = Object.keys(layout.columns) as ColumnName<TableName>[];
    for (let row = 1; row <= table.rowCount; row++)
      for (const column of columns) put(row, column, table.cell(row, column));
  }
  for (const { row, column, value } of changes) put(row, column, value);
  return bytes;
}

/** Obfuscators write such metadata so that tools and the runtime read different things. */
function requireRewritable({ root, streams, tableSizes }: Metadata): void {
  const kinds = streams.map(({ name }) => (TABLE_STREAMS.includes(name) ? "#~" : name.toLowerCase()));
  if (new Set(kinds).size < kinds.length) throw cannotRewrite("Its metadata has two streams of one kind.");
  if (streams.reduce((size, { region }) => size + region.size, 0) > root.size) {
    throw cannotRewrite("The streams of its metadata overlap.");
  }
  if (tableSizes.hasUnknownTables) throw cannotRewrite("Its metadata has tables that ECMA-335 does not define.");
}
