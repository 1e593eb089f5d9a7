import type { Region } from "../base/region.js";
import type { PublicKey } from "../keys/public-key.js";
import { assemblyAttributeRows, attributeTypeName, FRIEND_ATTRIBUTE } from "../metadata/attributes.js";
import { constructorParameters } from "./attribute-types.js";
import { type FoundString, findNames, ValueReader, withStrings } from "./attribute-values.js";
import { mendFriend } from "./display-names.js";
import { type Mending, mendText, warnOfName } from "./mending.js";
import { mayNameRenamed } from "./name-search.js";

/** `ownKey` is the key that the assembly is being given, if it is. */
export function mendAttributes(mending: Mending, ownKey: PublicKey | undefined): void {
  const { metadata, editor, renames } = mending;
  const { CustomAttribute } = metadata.tables;
  const friendRows = new Set(assemblyAttributeRows(metadata, FRIEND_ATTRIBUTE));
  // Most rows share a few blobs.
  const isAffected = new Map<number, boolean>();
  for (let row = 1; row <= CustomAttribute.rowCount; row++) {
    const index = CustomAttribute.cell(row, "Value");
    if (!isAffected.has(index)) isAffected.set(index, mayNameRenamed(metadata.blob(index), renames));
    if (!friendRows.has(row) && !isAffected.get(index)) continue;
    const blob = metadata.blob(index);
    const mended = friendRows.has(row) ? withFriendKey(mending, blob, ownKey) : withMendedTypes(mending, blob, row);
    if (mended) editor.setBlob("CustomAttribute", row, "Value", mended);
  }
}

function withFriendKey(
  { renames, changes }: Mending,
  blob: Region,
  ownKey: PublicKey | undefined,
): Uint8Array | undefined {
  const reader = new ValueReader(blob);
  reader.u16();
  reader.noteString(false);
  return withStrings(blob, reader.strings, ({ text }) => {
    const mended = text === "" ? text : mendFriend(text, renames, ownKey);
    if (mended !== text)
      changes.push({ code: "friend", message: `The friend ${text.split(",")[0]} gets its public key.` });
    return mended;
  });
}

function withMendedTypes(mending: Mending, blob: Region, row: number): Uint8Array | undefined {
  const parameters = constructorParameters(mending.metadata, row);
  const names = findNames(blob, (reader) => {
    reader.u16();
    for (const parameter of parameters) reader.value(parameter);
    reader.namedArguments(reader.u16());
  });
  const typeName = attributeTypeName(mending.metadata, row);
  const where = typeName ?? "a generic attribute";
  return withStrings(blob, names, (found) => {
    if (found.isTypeName || isTypeNameInString(typeName, found))
      return mendText(mending, "attribute", where, found.text);
    warnOfName(mending, `a string in ${where}`, found.text);
    return found.text;
  });
}

/** The framework's attributes, such as TypeConverter and Editor, also take a type by its name. Others may mean mere text. */
function isTypeNameInString(attribute: string | undefined, { text }: FoundString): boolean {
  return attribute?.startsWith("System.") === true && /^[^\s,=]+,[^,=]+,/.test(text);
}
