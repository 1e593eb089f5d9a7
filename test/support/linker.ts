import { basename } from "node:path";
import { linkAssembly } from "../../src/index.js";
import { dumpOf } from "./dump.js";
import { fixture, TOKEN } from "./fixtures.js";

/** A fixture, as the linker takes a file. */
export const named = (name, path = basename(name)) => ({ path, bytes: fixture(name) });
export const modules = (...names) => names.map((name) => named(`linker/${name}.netmodule`));
export const textFile = (path, text = "text", more = {}) => ({ path, bytes: Buffer.from(text), ...more });

export const TEMPLATE = named("linker/Template.dll");
export const TWO_MODULES = { out: "App.exe", target: "exe", modules: modules("First", "Second") };

/** Links A.dll, from one resource unless the options name a source. */
export async function linked(options = {}) {
  const source = options.modules || options.link ? {} : { embed: [textFile("a.txt")] };
  const { assembly, warnings } = await linkAssembly({ out: "A.dll", ...source, ...options });
  return { bytes: Buffer.from(assembly), warnings, ids: warnings.map(({ id }) => id), ...dumpOf(assembly) };
}

export function refused(options) {
  return linked(options).then(
    () => ({ id: "none" }),
    ({ id, message, fix }) => ({ id, message, fix }),
  );
}

export const rowAt = ({ tables }, token) =>
  Object.values(tables)
    .flat()
    .find((row) => row.Token === token);

/** With the scope in brackets, as in IL. */
export function typeNameAt(dump, token) {
  const { TypeNamespace, TypeName, ResolutionScope, Implementation, Name } = rowAt(dump, token);
  if (Name !== undefined) return `[${Name}]`;
  if (TypeName === undefined) return "a TypeSpec";
  const outer = typeNameAt(dump, ResolutionScope ?? Implementation);
  return outer + (outer.endsWith("]") ? "" : "/") + [TypeNamespace, TypeName].filter(Boolean).join(".");
}

/** The assembly's attributes in order, each as its type and its blob. */
export function attributesOf(dump, parent = 0x20000001) {
  const rows = (dump.tables.CustomAttribute ?? []).filter(({ Parent }) => Parent === parent);
  return rows.map(({ Type, Value }) => [typeNameAt(dump, rowAt(dump, Type).Class), Value]);
}

/** Those named System.Reflection.Assembly…Attribute that hold one short text. */
export function textsOf(dump) {
  return attributesOf(dump).flatMap(([type, value]) => {
    const [, stem] = /^\[mscorlib\]System\.Reflection\.Assembly(?!Metadata)(\w+)Attribute$/.exec(type) ?? [];
    return stem ? [[stem, Buffer.from(value.slice(6, -4), "hex").toString()]] : [];
  });
}

export function versionOf({ tables }) {
  const [{ MajorVersion, MinorVersion, BuildNumber, RevisionNumber }] = tables.Assembly;
  return [MajorVersion, MinorVersion, BuildNumber, RevisionNumber].join(".");
}

/** VS_VERSIONINFO, as Microsoft documents it. */
export function versionInfoOf({ win32 }) {
  const data = Buffer.from(win32.find(({ type }) => type === 16).data, "hex");
  const aligned = (at) => (at + 3) & ~3;
  const block = (start) => {
    const [size, valueSize, isText] = [0, 2, 4].map((at) => data.readUInt16LE(start + at));
    const [key] = data.toString("utf16le", start + 6, start + size).split("\0");
    const at = aligned(start + 8 + 2 * key.length);
    const value = data.subarray(at, at + valueSize * (isText ? 2 : 1));
    const children = [];
    for (let next = aligned(at + value.length); next < start + size; next = aligned(next + children.at(-1).size))
      children.push(block(next));
    return { key, size, value, children };
  };
  const { value: fixed, children } = block(0);
  const [[translation], [table]] = children.map((child) => child.children);
  const numbers = (at) => [2, 0, 6, 4].map((half) => fixed.readUInt16LE(at + half)).join(".");
  return {
    blocks: [...children, table].map(({ key }) => key),
    translation: translation.value.toString("hex"),
    fixed: { file: numbers(8), product: numbers(16), rest: [24, 28, 32, 36].map((at) => fixed.readUInt32LE(at)) },
    strings: Object.fromEntries(table.children.map(({ key, value }) => [key, value.toString("utf16le").slice(0, -1)])),
  };
}

export function policyConfig({ name = "Sample", token = TOKEN, from = "1.2.0.0-1.2.9.9", to = "2.0.0.0" } = {}) {
  return `<configuration>
  <runtime>
    <assemblyBinding xmlns="urn:schemas-microsoft-com:asm.v1">
      <dependentAssembly>
        <assemblyIdentity name="${name}" publicKeyToken="${token}" culture="neutral" />
        <bindingRedirect oldVersion="${from}" newVersion="${to}" />
      </dependentAssembly>
    </assemblyBinding>
  </runtime>
</configuration>
`;
}
