// Mends all in one module that names an assembly whose identity has changed.

import { type ByteSource, slice, without, zeros } from "../base/byte-source.js";
import { concatBytes, uint16 } from "../base/bytes.js";
import { encodeUtf8, fromHex, toHex } from "../base/encodings.js";
import type { PublicKey } from "../keys/public-key.js";
import { assemblyAttributeRows } from "../metadata/attributes.js";
import { withLength } from "../metadata/blob-reader.js";
import { MetadataEditor } from "../metadata/editor.js";
import { type AssemblyReference, HAS_PUBLIC_KEY, readReferences } from "../metadata/manifest.js";
import type { Module } from "../metadata/module.js";
import { ELEMENT } from "../metadata/signatures.js";
import { referenceToken } from "../strong-name/assembly.js";
import { type EnhancedName, SIGNATURE_KEY_ATTRIBUTE } from "../strong-name/enhanced-name.js";
import { distinctFindings, type Finding } from "../strong-name/findings.js";
import { mendAttributes } from "./attributes.js";
import { mendDescriptors } from "./descriptors.js";
import { type Mending, warnOfNamesIn } from "./mending.js";
import type { Renames } from "./renames.js";
import { mendResources } from "./resources.js";
import { writeModule } from "./write-module.js";

export interface Identity {
  /** The key that the assembly is given, if it changes. */
  readonly newKey?: PublicKey;
  /** For an assembly with an enhanced name, whose old counter-signature is by the old key. */
  readonly enhancedName?: EnhancedName;
  /** The size of a new signature slot, if it needs one. */
  readonly slotSize?: number;
}

export interface Mended {
  readonly changes: readonly Finding[];
  readonly warnings: readonly Finding[];
  /** Those that get another token, as they were. */
  readonly references: readonly AssemblyReference[];
  /** For a module with changes. The checksum is left for the caller. */
  write(): ByteSource;
}

export function mendModule(module: Module, renames: Renames, identity: Identity = {}): Mended {
  const { metadata } = module;
  const editor = new MetadataEditor(metadata);
  const mending: Mending = { metadata, editor, renames, changes: [], warnings: [] };
  setIdentity(mending, identity);
  const references = mendReferences(mending);
  mendAttributes(mending, identity.newKey);
  mendDescriptors(mending);
  const resources = mendResources(module, mending);
  warnOfLiterals(module, mending);

  const strongNameSignature = identity.slotSize === undefined ? undefined : zeros(identity.slotSize);
  return {
    changes: distinctFindings(mending.changes),
    warnings: distinctFindings(mending.warnings),
    references,
    write: () =>
      writeModule(module, { metadata: editor.hasChanges ? editor.write() : undefined, resources, strongNameSignature }),
  };
}

function setIdentity({ metadata, editor, changes }: Mending, { newKey, enhancedName, slotSize }: Identity): void {
  if (newKey) {
    editor.setBlob("Assembly", 1, "PublicKey", newKey.toBytes());
    editor.set("Assembly", 1, "Flags", metadata.tables.Assembly.cell(1, "Flags") | HAS_PUBLIC_KEY);
    changes.push({ code: "identity", message: `It gets the token ${newKey.token}.` });
  } else if (slotSize !== undefined) changes.push({ code: "slot", message: "It gets a signature slot." });
  if (!enhancedName) return;

  const values = [enhancedName.signatureKey.toBytes(), enhancedName.counterSignature];
  const blob = concatBytes([uint16(1), ...values.map((value) => withLength(encodeUtf8(toHex(value)))), uint16(0)]);
  for (const row of assemblyAttributeRows(metadata, SIGNATURE_KEY_ATTRIBUTE)) {
    editor.setBlob("CustomAttribute", row, "Value", blob);
  }
  changes.push({ code: "signature-key", message: "Its AssemblySignatureKeyAttribute names the new key." });
}

function mendReferences({ metadata, editor, renames, changes, warnings }: Mending): AssemblyReference[] {
  const mended: AssemblyReference[] = [];
  for (const reference of readReferences(metadata)) {
    const { row, name, hasWholeKey, isRedirected } = reference;
    const token = referenceToken(reference);
    const key = renames.keyFor(name, token);
    if (key) {
      editor.setBlob("AssemblyRef", row, "PublicKeyOrToken", hasWholeKey ? key.toBytes() : fromHex(key.token));
      changes.push({ code: "reference", message: `Its reference to ${name} gets the token ${key.token}.` });
      mended.push(reference);
    } else if (token === null && !isRedirected) {
      const message = `Its reference to ${name} stays unsigned, so the .NET Framework will not load that. Put both in one set.`;
      warnings.push({ code: "unsigned-reference", message });
    }
  }
  return mended;
}

/** Code may do anything with a string, so none is changed. */
function warnOfLiterals({ image, cliHeader, metadata }: Module, mending: Mending): void {
  const literals = metadata.stream("#US");
  if (literals) warnOfNamesIn(mending, "a string literal", literals);
  const { Constant } = metadata.tables;
  for (const row of Constant.rowsWhere("Type", ELEMENT.string)) {
    warnOfNamesIn(mending, "a constant", metadata.blob(Constant.cell(row, "Value")));
  }
  const resources = cliHeader.resources ? image.regionAt("the resources", cliHeader.resources) : cliHeader.metadata;
  const rest = image.sections
    .flatMap(({ raw }) => without(raw, cliHeader.metadata))
    .flatMap((range) => without(range, resources));
  for (const range of rest) warnOfNamesIn(mending, "its code's data", slice(image.source, range));
}
