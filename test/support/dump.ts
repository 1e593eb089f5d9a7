// All that a managed file holds, by our reader, in the form that the oracle's Dump.cs gives for its own.
import { sourceOf } from "../../src/base/byte-source.js";
import { BlobReader } from "../../src/metadata/blob-reader.js";
import { readResources } from "../../src/metadata/manifest.js";
import { readModule } from "../../src/metadata/module.js";
import { CODED_INDEXES, decodeIndex, TABLE_NAMES, TABLES } from "../../src/metadata/schema.js";
import { hex } from "./fixtures.js";
import { mapOf } from "./pe-map.js";

const NUMBERS = Object.fromEntries(TABLE_NAMES.map((name, number) => [name, number]));
export const token = (table, row) => (row === 0 ? 0 : NUMBERS[table] * 2 ** 24 + row);

/** A member's table, its owner's, and the owner's column that starts a run. */
export const RUNS = {
  Field: ["TypeDef", "FieldList"],
  MethodDef: ["TypeDef", "MethodList"],
  Param: ["MethodDef", "ParamList"],
  Event: ["EventMap", "EventList"],
  Property: ["PropertyMap", "PropertyList"],
};

/** Tables that System.Reflection.Metadata only searches, so that their rows have no token and no order. */
export const SEARCHED = "ClassLayout FieldLayout FieldMarshal FieldRVA ImplMap MethodSemantics NestedClass".split(" ");

export const columnsOf = (table) => Object.entries(TABLES[table]).filter(([name]) => !name.endsWith("List"));

export function dumpOf(bytes) {
  const file = Buffer.from(bytes);
  const module = readModule(sourceOf(file));
  const { metadata, image } = module;
  const present = TABLE_NAMES.filter((name) => metadata.tables[name].rowCount > 0);
  const listed = present.filter((name) => !/^(Event|Property)Map$/.test(name));
  const tables = Object.fromEntries(listed.map((name) => [name, rowsOf(metadata, name)]));
  const at = (rva) => file.subarray(image.regionAt("data", { rva, size: 1 }).offset);
  return {
    headers: headersOf(file, metadata),
    rowCounts: Object.fromEntries(present.map((name) => [NUMBERS[name], metadata.tables[name].rowCount])),
    tables,
    bodies: (tables.MethodDef ?? []).flatMap(({ Token, RVA }) => (RVA ? { method: Token, ...bodyOf(at(RVA)) } : [])),
    resources: readResources(module).flatMap(({ name, content }) =>
      content ? { name, content: hex(content.bytes()) } : [],
    ),
    userStrings: userStringsOf(metadata.stream("#US")),
    win32: win32Of(file, at),
  };
}

function rowsOf(metadata, name) {
  const table = metadata.tables[name];
  const columns = columnsOf(name).map(([column, type]) => [column, cellReader(metadata, type)]);
  const owners = name in RUNS && ownersOf(metadata.tables, name);
  return Array.from({ length: table.rowCount }, (_, index) => {
    const row = { Token: token(name, index + 1) };
    if (owners) row.Owner = owners[index + 1];
    for (const [column, read] of columns) row[column] = read(table.cell(index + 1, column));
    return row;
  });
}

function cellReader(metadata, type) {
  if (type === "#Strings") return (cell) => metadata.string(cell);
  if (type === "#Blob") return (cell) => (cell ? hex(metadata.blob(cell).bytes()) : "");
  if (type === "#GUID") return (cell) => (cell ? hex(metadata.stream(type).bytes(16 * (cell - 1), 16)) : "");
  if (type in TABLES) return (cell) => token(type, cell);
  if (!(type in CODED_INDEXES)) return (cell) => cell;
  return (cell) => {
    const { table, row } = decodeIndex(type, cell);
    return token(table, row);
  };
}

function ownersOf(tables, member) {
  const [name, start] = RUNS[member];
  const owners = [];
  const starts = [...tables[name].map((row) => row[start]), tables[member].rowCount + 1];
  for (let row = 1; row < starts.length; row++) {
    if (starts[row - 1] < 1 || starts[row] < starts[row - 1]) throw new Error(`${name} ${row} has a bad ${start}.`);
    const owner = name.endsWith("Map") ? token("TypeDef", tables[name].cell(row, "Parent")) : token(name, row);
    for (let at = starts[row - 1]; at < starts[row]; at++) owners[at] = owner;
  }
  return owners;
}

function headersOf(file, metadata) {
  const { nt, directories, sections, cli, slotSize } = mapOf(file);
  const magic = file.readUInt16LE(nt + 24);
  return {
    machine: file.readUInt16LE(nt + 4),
    magic,
    subsystem: file.readUInt16LE(nt + 92),
    imageBase: magic === 0x20b ? Number(file.readBigUInt64LE(nt + 48)) : file.readUInt32LE(nt + 52),
    isDll: (file.readUInt16LE(nt + 22) & 0x2000) !== 0,
    sections: sections.map(({ header }) => file.toString("latin1", header, header + 8).replaceAll("\0", "")),
    hasImports: file.readUInt32LE(directories + 12) > 0,
    cliFlags: file.readUInt32LE(cli + 16),
    entryPoint: file.readUInt32LE(cli + 20),
    slotSize,
    runtime: metadata.runtimeVersion(),
  };
}

/** ECMA-335 II.25.4, with only the long form of clauses. */
function bodyOf(body) {
  if ((body[0] & 3) === 2)
    return {
      maxStack: 8,
      locals: 0,
      initLocals: false,
      code: body.toString("hex", 1, 1 + (body[0] >> 2)),
      clauses: [],
    };
  const end = 12 + body.readUInt32LE(4);
  const section = (end + 3) & ~3;
  const count = body[0] & 8 ? (body.readUIntLE(section + 1, 3) - 4) / 24 : 0;
  const clause = (index) => [0, 4, 8, 12, 16, 20].map((at) => body.readUInt32LE(section + 4 + 24 * index + at));
  return {
    maxStack: body.readUInt16LE(2),
    locals: body.readUInt32LE(8),
    initLocals: (body[0] & 0x10) !== 0,
    code: body.toString("hex", 12, end),
    clauses: Array.from({ length: count }, (_, index) => clause(index)),
  };
}

function userStringsOf(heap) {
  const texts = [];
  for (let at = 0; at < (heap?.size ?? 0); ) {
    const reader = new BlobReader(heap, at);
    const size = reader.compressed();
    if (size > 1) texts.push(Buffer.from(heap.bytes(reader.position, size - 1)).toString("utf16le"));
    at = reader.position + size;
  }
  return texts;
}

/** In the order of the file's tree. */
function win32Of(file, at) {
  const address = file.readUInt32LE(mapOf(file).directories + 16);
  if (address === 0) return [];
  const tree = at(address);
  const textAt = (offset) => tree.toString("utf16le", offset + 2, offset + 2 + 2 * tree.readUInt16LE(offset));
  const entries = (directory) => {
    const named = tree.readUInt16LE(directory + 12);
    return Array.from({ length: named + tree.readUInt16LE(directory + 14) }, (_, index) => {
      const [id, target] = [16, 20].map((word) => tree.readUInt32LE(directory + word + 8 * index) & 0x7fffffff);
      return [index < named ? textAt(id) : id, target];
    });
  };
  const dataOf = (leaf) => at(tree.readUInt32LE(leaf)).toString("hex", 0, tree.readUInt32LE(leaf + 4));
  return entries(0).flatMap(([type, names]) =>
    entries(names).flatMap(([name, languages]) =>
      entries(languages).map(([language, leaf]) => ({ type, name, language, data: dataOf(leaf) })),
    ),
  );
}

/** A dump as the oracle can give it: searched tables in a fixed order, and of the others so many rows at each end. */
export function comparable(dump, rowsAtEachEnd = Number.POSITIVE_INFINITY) {
  const plain = ({ Token: _, ...row }) => JSON.stringify(row, Object.keys(row).sort());
  const isKept = (_, index, rows) => index < rowsAtEachEnd || index >= rows.length - rowsAtEachEnd;
  const tables = Object.entries(dump.tables).map(([name, rows]) => [
    name,
    SEARCHED.includes(name) ? rows.map(plain).sort() : rows.filter(isKept),
  ]);
  return { ...dump, tables: Object.fromEntries(tables) };
}
