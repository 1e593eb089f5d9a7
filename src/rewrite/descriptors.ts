// Type names in permission sets (ECMA-335 II.22.11) and in marshalling descriptors (II.23.4).
import { concatBytes } from "../base/bytes.js";
import { decodeUtf16, encodeUtf8, encodeUtf16 } from "../base/encodings.js";
import type { Region } from "../base/region.js";
import { BlobReader, encodeCompressed, withLength } from "../metadata/blob-reader.js";
import type { ColumnName } from "../metadata/schema.js";
import type { Table } from "../metadata/tables.js";
import { repeat } from "./attribute-types.js";
import { findNames, ValueReader, withStrings } from "./attribute-values.js";
import { type Mending, mendText, warnOfName } from "./mending.js";
import { mayNameRenamed } from "./name-search.js";

const BINARY_PERMISSIONS = 0x2e;
const SAFE_ARRAY = 0x1d;
const CUSTOM_MARSHALER = 0x2c;

export function mendDescriptors(mending: Mending): void {
  mendColumn(mending, "DeclSecurity", "PermissionSet", mendPermissions);
  mendColumn(mending, "FieldMarshal", "NativeType", mendMarshalling);
}

function mendColumn<Name extends "DeclSecurity" | "FieldMarshal">(
  mending: Mending,
  name: Name,
  column: ColumnName<Name>,
  mend: (mending: Mending, blob: Region) => Uint8Array | undefined,
): void {
  const { metadata, editor, renames } = mending;
  const table: Table<Name> = metadata.tables[name];
  for (let row = 1; row <= table.rowCount; row++) {
    const blob = metadata.blob(table.cell(row, column));
    const changesBefore = mending.changes.length;
    const mended = mayNameRenamed(blob, renames) && mend(mending, blob);
    if (mended && mending.changes.length > changesBefore) editor.setBlob(name, row, column, mended);
  }
}

function mendPermissions(mending: Mending, blob: Region): Uint8Array {
  const mend = (text: string): string => mendText(mending, "security", "a security attribute", text);
  // .NET 1.x wrote XML.
  if (blob.u8(0) !== BINARY_PERMISSIONS) return encodeUtf16(mend(decodeUtf16(blob.bytes())));
  const reader = new BlobReader(blob, 1);
  const count = reader.compressed();
  const attributes = repeat(count, () => {
    const type = withLength(encodeUtf8(mend(reader.string() ?? "")));
    const values = reader.take(reader.compressed());
    const names = findNames(values, (named) => named.namedArguments(named.compressed()));
    const mended = withStrings(values, names, ({ text, isTypeName }) => {
      if (isTypeName) return mend(text);
      warnOfName(mending, "a string in a security attribute", text);
      return text;
    });
    return [type, withLength(mended ?? values.bytes())];
  });
  return concatBytes([Uint8Array.of(BINARY_PERMISSIONS), encodeCompressed(count), ...attributes.flat()]);
}

function mendMarshalling(mending: Mending, blob: Region): Uint8Array | undefined {
  const reader = new ValueReader(blob);
  const nativeType = reader.u8();
  // The type's name follows the variant type of a safe array, or the GUID and native name of a custom marshaler.
  if (nativeType === SAFE_ARRAY) reader.compressed();
  else if (nativeType === CUSTOM_MARSHALER) repeat(2, () => reader.string());
  else return undefined;
  reader.noteString(true);
  return withStrings(blob, reader.strings, ({ text }) =>
    mendText(mending, "marshalling", "a marshalling descriptor", text),
  );
}
