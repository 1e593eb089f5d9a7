// The one builder of new assemblies: rows in, a PE image out. The same calls give the same bytes.
import { type ByteSource, joined, sourceOf } from "../base/byte-source.js";
import { ByteWriter } from "../base/byte-writer.js";
import { uint32s, viewOf } from "../base/bytes.js";
import { encodeUtf8 } from "../base/encodings.js";
import { StrongNameError } from "../base/errors.js";
import { padding } from "../base/region.js";
import { hashParts } from "../crypto/hash.js";
import { CODE_ADDRESS, type ImageOptions, writeImage } from "../pe/new-image.js";
import { FIELD, METHOD, TYPE } from "./flags.js";
import { GUID_SIZE, NewHeaps } from "./new-heaps.js";
import { COLUMNS, writeTables } from "./new-tables.js";
import { writeRoot } from "./root-writing.js";
import {
  type CODED_INDEXES,
  type CodedIndexName,
  type ColumnType,
  TABLE_NAMES,
  type TABLES,
  type TableName,
} from "./schema.js";
import { ELEMENT, type Encoded, fieldSignature, methodSignature } from "./signatures.js";
import { MAX_ROW, rowOf, type Token, tokenFor } from "./tokens.js";

type Cell<Type> = Type extends number
  ? number
  : Type extends "#Strings"
    ? string
    : Type extends "#Blob" | "#GUID"
      ? Uint8Array | Encoded
      : Type extends TableName
        ? Token<Type>
        : Type extends CodedIndexName
          ? Token<NonNullable<(typeof CODED_INDEXES)[Type][number]>>
          : never;

/** A column that is left out is zero. */
export type NewRow<Table extends TableName> = {
  readonly [Column in keyof (typeof TABLES)[Table]]?: Cell<(typeof TABLES)[Table][Column]>;
};

/** The tables whose rows stand in runs, each of which belongs to the row that names its start. */
const RUNS = {
  Field: { owner: "TypeDef", start: "FieldList" },
  MethodDef: { owner: "TypeDef", start: "MethodList" },
  Param: { owner: "MethodDef", start: "ParamList" },
  Event: { owner: "EventMap", start: "EventList" },
  Property: { owner: "PropertyMap", start: "PropertyList" },
} as const;
type MemberTable = keyof typeof RUNS;
type OwnerOf<Table extends MemberTable> = Token<Table extends "Param" ? "MethodDef" : "TypeDef">;

const PREAMBLE = encodeUtf8("BSJB\x01\0\x01\0\0\0\0\0\x0c\0\0\0v4.0.30319\0\0\0\0");

export class AssemblyBuilder {
  /** `<Module>`, which owns the global members. */
  readonly moduleType: Token<"TypeDef">;
  readonly #heaps = new NewHeaps();
  readonly #cells = Object.fromEntries(TABLE_NAMES.map((name) => [name, [] as number[]])) as Record<
    TableName,
    number[]
  >;
  /** For each owner up to the last that has members, its first member's row. */
  readonly #runs: Record<MemberTable, number[]> = { Field: [], MethodDef: [], Param: [], Event: [], Property: [] };
  readonly #shared = new Map<string, Token>();
  readonly #code = new ByteWriter();
  readonly #resources: (ByteSource | Uint8Array)[] = [];
  #resourcesSize = 0;

  constructor(fileName: string) {
    this.add("Module", { Name: fileName, Mvid: new Uint8Array(GUID_SIZE) });
    this.moduleType = this.add("TypeDef", { TypeName: "<Module>" });
  }

  /** The rows of a sorted table may come in any order. Their tokens then hold only within this builder. */
  add<Table extends Exclude<TableName, MemberTable>>(table: Table, row: NewRow<Table>): Token<Table> {
    return this.#append(table, row);
  }

  /** The row that is there already, if there is one. */
  addOnce<Table extends Exclude<TableName, MemberTable>>(table: Table, row: NewRow<Table>): Token<Table> {
    const token = this.#append(table, row);
    const key = `${table} ${this.#cells[table].slice(-COLUMNS[table].length)}`;
    const known = this.#shared.get(key);
    if (known) this.#cells[table].length -= COLUMNS[table].length;
    else this.#shared.set(key, token);
    return (known ?? token) as Token<Table>;
  }

  /** Owners get their members in the order in which they were added themselves. */
  addMember<Table extends MemberTable>(owner: OwnerOf<Table>, table: Table, row: NewRow<Table>): Token<Table> {
    const starts = this.#runs[table];
    const ownerRow = rowOf(table === "Event" || table === "Property" ? this.#mapRow(table, owner) : owner);
    if (ownerRow < starts.length) throw new Error(`A ${table} row comes after those of a later owner.`);
    const token = this.#append(table, row);
    while (starts.length < ownerRow) starts.push(rowOf(token));
    return token;
  }

  /** For what is not known yet when a row is added. */
  update<Table extends TableName>(table: Table, token: Token<Table>, changes: NewRow<Table>): void {
    const columns = COLUMNS[table];
    for (const [index, { name, type }] of columns.entries()) {
      const value = changes[name as keyof NewRow<Table>];
      if (value !== undefined)
        this.#cells[table][(rowOf(token) - 1) * columns.length + index] = this.#cell(type, value);
    }
  }

  /** Places a method's body or a field's data, and returns its RVA. */
  place(bytes: Uint8Array, alignment = 4): number {
    const address = CODE_ADDRESS + this.#code.align(alignment).size;
    this.#code.bytes(bytes);
    return address;
  }

  userString(text: string): number {
    return this.#heaps.userString(text);
  }

  /** Returns the Offset for its ManifestResource row. */
  embed(content: ByteSource): number {
    const gap = padding(this.#resourcesSize, 8);
    const offset = this.#resourcesSize + gap.length;
    this.#resources.push(gap, uint32s(content.size), content);
    this.#resourcesSize = offset + 4 + content.size;
    return offset;
  }

  /** With an empty slot and no checksum. The MVID and the time stamp are a hash of all the rest. */
  write(options: ImageOptions): ByteSource {
    this.#avoidFullRuns();
    for (const table of Object.keys(RUNS) as MemberTable[]) this.#closeRuns(table);
    const streams = new Map([["#~", writeTables(this.#cells, this.#heaps.wideFlags)], ...this.#heaps.streams()]);
    const guids = Uint8Array.from(streams.get("#GUID") ?? []);
    const sources = new Map([...streams.set("#GUID", guids)].map(([name, bytes]) => [name, sourceOf(bytes)]));
    const parts = {
      code: this.#code.written(),
      resources: joined(this.#resources),
      metadata: writeRoot(sourceOf(PREAMBLE), sources),
    };
    const digest = hashParts("sha256", [writeImage(parts, options, 0)]);
    // Marked as a random UUID, and as a time that is no time, as Roslyn marks its own.
    guids.set(digest.subarray(0, GUID_SIZE));
    guids.set([((digest[7] ?? 0) & 0x0f) | 0x40, ((digest[8] ?? 0) & 0x3f) | 0x80], 7);
    return writeImage(parts, options, viewOf(digest).getUint32(GUID_SIZE, true) | 0x80000000);
  }

  #append<Table extends TableName>(table: Table, row: NewRow<Table>): Token<Table> {
    const [cells, columns] = [this.#cells[table], COLUMNS[table]];
    for (const { name, type } of columns) {
      const value = row[name as keyof NewRow<Table>];
      cells.push(value === undefined ? 0 : this.#cell(type, value));
    }
    if (cells.length <= MAX_ROW * columns.length) return tokenFor(table, cells.length / columns.length);
    throw new StrongNameError("invalid-argument", `An assembly cannot hold so many ${table} rows.`, "Split it.");
  }

  #cell(type: ColumnType, value: unknown): number {
    if (typeof value === "number") return value;
    if (typeof value === "string") return this.#heaps.string(value);
    return type === "#GUID" ? this.#heaps.guid(value as Uint8Array) : this.#heaps.blob(value as Encoded);
  }

  #mapRow(table: "Event" | "Property", type: Token): Token {
    const map = RUNS[table].owner;
    const rowCount = this.#rowCount(map);
    const last = this.#cells[map].at(-COLUMNS[map].length) ?? 0;
    if (type < last) throw new Error(`A ${table} row comes after those of a later owner.`);
    return last === type ? tokenFor(map, rowCount) : this.#append(map, { Parent: type as Token<"TypeDef"> });
  }

  /** With exactly 65,535 members an index stays narrow, and cannot name the empty run after them. One more widens it. */
  #avoidFullRuns(): void {
    const overflows = (table: MemberTable): boolean =>
      this.#rowCount(table) === 0xffff && this.#runs[table].length < this.#rowCount(RUNS[table].owner);
    if (overflows("Field") || overflows("MethodDef")) {
      const filler = this.add("TypeDef", { Flags: TYPE.interface | TYPE.abstract, TypeName: "<Filler>" });
      const [Name, Flags] = ["Filler", METHOD.public | METHOD.abstract | METHOD.virtual];
      this.addMember(filler, "Field", {
        Flags: FIELD.public | FIELD.static,
        Name,
        Signature: fieldSignature([ELEMENT.int32]),
      });
      this.addMember(filler, "MethodDef", { Flags, Name, Signature: methodSignature("instance", [ELEMENT.void], []) });
    }
    // Sequence 0 describes the result.
    if (overflows("Param"))
      this.addMember(tokenFor("MethodDef", this.#rowCount("MethodDef")), "Param", { Sequence: 0 });
  }

  #closeRuns(table: MemberTable): void {
    const { owner, start } = RUNS[table];
    const [cells, columns, end] = [this.#cells[owner], COLUMNS[owner], this.#rowCount(table) + 1];
    const column = columns.findIndex(({ name }) => name === start);
    for (let row = 0; row < this.#rowCount(owner); row++)
      cells[row * columns.length + column] = tokenFor(table, this.#runs[table][row] ?? end);
  }

  #rowCount(table: TableName): number {
    return this.#cells[table].length / COLUMNS[table].length;
  }
}
