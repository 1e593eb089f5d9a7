// Random plans for the builder of new assemblies. Following one gives a file, and what ECMA-335 says it must hold.
import fc from "fast-check";
import { readBytes, sourceOf } from "../../src/base/byte-source.js";
import { AssemblyBuilder } from "../../src/metadata/builder.js";
import { MethodBody } from "../../src/metadata/method-body.js";
import { readModule } from "../../src/metadata/module.js";
import { CoreLibrary } from "../../src/metadata/references.js";
import { CODED_INDEXES, TABLE_NAMES, TABLES } from "../../src/metadata/schema.js";
import { ELEMENT, fieldSignature, localsSignature, methodSignature } from "../../src/metadata/signatures.js";
import { columnsOf, RUNS, SEARCHED, token } from "./dump.js";
import { hex } from "./fixtures.js";

/** The others are the builder's own, belong to edit-and-continue, or are never to be written (II.22). */
const FILLED = TABLE_NAMES.filter((name) => !/^(Module|Enc.*|.*(Ptr|OS|Processor)|EventMap|PropertyMap)$/.test(name));

/** II.22, in an order in which each table's key is settled before it is sorted. */
// biome-ignore format: one a line would hide what follows
const KEYS = {
  InterfaceImpl: "Class", Constant: "Parent", FieldMarshal: "Parent", DeclSecurity: "Parent", ClassLayout: "Parent",
  FieldLayout: "Field", MethodSemantics: "Association", MethodImpl: "Class", ImplMap: "MemberForwarded",
  FieldRVA: "Field", NestedClass: "NestedClass", GenericParam: "Owner", GenericParamConstraint: "Owner",
  CustomAttribute: "Parent",
};
const ONE_ROW_A_KEY = [...SEARCHED, "Constant"];

/** Machine, CLI flags and the optional header's magic. */
export const PLATFORMS = {
  anycpu: [0x14c, 1, 0x10b],
  x86: [0x14c, 3, 0x10b],
  anycpu32bitpreferred: [0x14c, 0x20003, 0x10b],
  arm: [0x1c4, 1, 0x10b],
  x64: [0x8664, 1, 0x20b],
  itanium: [0x200, 1, 0x20b],
  arm64: [0xaa64, 1, 0x20b],
};

const bytesOf = (maxLength, minLength = 0) => fc.uint8Array({ minLength, maxLength, size: "max" });
const text = fc.string({ unit: "grapheme", maxLength: 6 }).filter((value) => !/[\0\ufeff]/.test(value));
const several = (item, maxLength, minLength = 0) => fc.array(item, { minLength, maxLength, size: "max" });

const { steps } = fc.letrec((tie) => ({
  steps: several(tie("step"), 4),
  step: fc.oneof(
    { maxDepth: 3 },
    fc.record({ pops: fc.nat(70) }),
    fc.record({ number: fc.integer() }),
    fc.record({ local: fc.constantFrom(0, 3, 4, 300) }),
    fc.record({ skipped: tie("steps") }),
    fc.record({ tried: tie("steps"), handler: tie("steps"), isCatch: fc.boolean() }),
  ),
}));

const win32Id = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.constantFrom(0xffff, "A", "AB", "B", "_", "É"));

export const plans = fc.record({
  counts: fc.record(Object.fromEntries(FILLED.map((name) => [name, fc.nat(name === "Assembly" ? 1 : 6)]))),
  choices: several(fc.nat(), 61, 31),
  texts: several(text, 8, 1),
  blobs: several(bytesOf(200, 1), 8, 1),
  bodies: several(fc.record({ steps, maxStack: fc.constantFrom(1, 8, 9), hasLocals: fc.boolean() }), 4),
  resources: several(bytesOf(20), 4),
  userStrings: several(text, 3),
  win32: fc.uniqueArray(fc.record({ type: win32Id, name: win32Id, language: fc.nat(2), data: bytesOf(9) }), {
    selector: ({ type, name, language }) => `${type} ${name} ${language}`,
  }),
  platform: fc.constantFrom(...Object.keys(PLATFORMS)),
  target: fc.constantFrom("library", "exe", "winexe"),
  slotSize: fc.constantFrom(0, 128, 256),
});

/** One with at least two rows in every table, and then the given counts. */
export function planWith(counts, seed = 14) {
  const [plan] = fc.sample(plans, { seed, numRuns: 1, unbiased: true });
  const some = Object.entries(plan.counts).map(([name, count]) => [name, name === "Assembly" ? 1 : count + 2]);
  return { ...plan, counts: { ...Object.fromEntries(some), ...counts } };
}

const tagBits = (tables) => Math.ceil(Math.log2(tables.length));
const indexTypes = new Set([...FILLED, "EventMap", "PropertyMap"].flatMap((name) => Object.values(TABLES[name])));

/** II.24.2.6: each table with each number of rows from which some kinds of index to it take four bytes. */
export const WIDENINGS = FILLED.filter((name) => name !== "Assembly").flatMap((table) => {
  const coded = Object.entries(CODED_INDEXES).filter(([, tables]) => tables.includes(table));
  const limits = coded.map(([name, tables]) => [name, 2 ** (16 - tagBits(tables))]);
  if (indexTypes.has(table)) limits.push([table, 2 ** 16]);
  return [...new Set(limits.map(([, rows]) => rows))].map((rows) => ({
    table,
    rows,
    indexes: limits.filter(([, limit]) => limit === rows).map(([name]) => name),
  }));
});

/** A plan in which the heap has exactly this size. */
export function planWithHeap(heap, size) {
  const padded = (extra) => ({ ...planWith({}), padding: { heap, size: extra } });
  const trial = readModule(sourceOf(follow(padded(0x8000)).bytes)).metadata.stream(heap).size;
  return padded(0x8000 + size - trial);
}

/** The last size at which each heap is narrow, the first at which it is wide, and one that needs the width. */
export const HEAP_SIZES = [
  ["#Strings", 4],
  ["#Blob", 4],
  ["#GUID", 16],
].flatMap(([heap, step]) => [0x10000 - step, 0x10000, 0x10000 * step + 0x1000].map((size) => ({ heap, size })));

/** 65,535 members, where the run after them would start at a row that a narrow index cannot name. */
export const FULL_RUNS = [
  { Field: 0xffff },
  { MethodDef: 0xffff },
  { Param: 0xffff },
  { Field: 0xffff, MethodDef: 0xfffe, Param: 0xffff },
].map((counts) => ({ ...planWith(counts), spareOwner: true }));

export function follow(plan) {
  const builder = new AssemblyBuilder("Built.dll");
  const filler = new Filler(builder, plan);
  for (const text of plan.userStrings) builder.userString(text);
  const tables = Object.fromEntries(FILLED.map((name) => [name, filler.fill(name)]));
  tables.TypeDef.unshift({ Token: 0x02000001, Flags: 0, TypeName: "<Module>", TypeNamespace: "", Extends: 0 });
  sortAndRenumber(tables);

  const { platform, target, slotSize, win32 } = plan;
  const entryPoint = target === "library" ? 0 : (tables.MethodDef.at(-1)?.Token ?? 0);
  const bytes = readBytes(builder.write({ platform, target, slotSize, entryPoint, win32Resources: win32 }));
  const [machine, cliFlags, magic] = PLATFORMS[platform];
  const [subsystem, isDll, hasImports] = [target === "winexe" ? 2 : 3, target === "library", magic === 0x10b];
  const sections = [".text", win32.length > 0 && ".rsrc", hasImports && ".reloc"].filter(Boolean);
  const expected = {
    headers: { machine, cliFlags, magic, subsystem, isDll, hasImports, sections, entryPoint, slotSize },
    tables: Object.fromEntries(Object.entries(tables).filter(([, rows]) => rows.length > 0)),
    bodies: filler.bodies,
    resources: filler.resources,
    userStrings: plan.userStrings.filter(Boolean),
    win32: win32.map((resource) => ({ ...resource, data: hex(resource.data) })).sort(inTreeOrder),
  };
  return { bytes, expected };
}

class Filler {
  bodies = [];
  resources = [];
  #turn = 0;

  constructor(builder, plan) {
    this.builder = builder;
    this.plan = plan;
    this.counts = { ...plan.counts, Module: 1, TypeDef: Math.max(plan.counts.TypeDef, 1) };
    if (this.counts.MethodDef === 0) this.counts.Param = 0;
    if (this.counts.MethodDef + this.counts.MemberRef === 0) this.counts.CustomAttribute = 0;
    if (this.counts.GenericParam === 0) this.counts.GenericParamConstraint = 0;
    this.blobs = plan.blobs.map(hex);
  }

  fill(table) {
    const count = this.counts[table] - Number(table === "TypeDef");
    const columns = columnsOf(table);
    const owners = table in RUNS && this.#owners(table, count);
    const keys = new Set();
    const rows = [];
    for (let index = 0; index < count; index++) {
      const row = {};
      for (const [name, type] of columns) row[name] = this.#value(type);
      Object.assign(row, this.#meaningful(table, index, row));
      const lacksTarget = ONE_ROW_A_KEY.includes(table) && columns.some(([name]) => row[name] === 0);
      if (ONE_ROW_A_KEY.includes(table) && (lacksTarget || keys.size === keys.add(row[KEYS[table]]).size)) continue;
      const cells = { ...row };
      for (const [name, type] of columns)
        if (type === "#Blob") cells[name] = this.plan.blobs[this.blobs.indexOf(row[name])];
      if (owners) row.Owner = owners[index];
      row.Token = owners ? this.builder.addMember(row.Owner, table, cells) : this.builder.add(table, cells);
      if (index === 0) this.#pad(table, row.Token, cells);
      rows.push(row);
    }
    return rows;
  }

  /** Puts a value that no row keeps early in a heap, so that the plan's own lie near its end. */
  #pad(table, row, cells) {
    const { heap, size } = this.plan.padding ?? {};
    if (heap === "#Strings" && table === "TypeRef") this.builder.update(table, row, { TypeName: "x".repeat(size) });
    else if (heap === "#Blob" && table === "Field")
      this.builder.update(table, row, { Signature: new Uint8Array(size) });
    else if (heap === "#GUID" && table === "TypeRef")
      for (let at = 0; at < size; at += 16) this.builder.update("Module", 1, { EncId: new Uint8Array(16).fill(7) });
    else return;
    this.builder.update(table, row, cells);
  }

  /** Readers give these columns a meaning, and so would not hand back just any number. */
  #meaningful(table, index, row) {
    const [body, resource] = [this.plan.bodies[index], this.plan.resources[index]];
    switch (table) {
      case "MethodDef":
        return { RVA: body ? this.#place(body, token(table, index + 1)) : 0 };
      case "ManifestResource":
        if (!resource) return { Implementation: token("File", 1) };
        this.resources.push({ name: row.Name, content: hex(resource) });
        return { Offset: this.builder.embed(sourceOf(resource)), Implementation: 0 };
      case "Constant":
        return { Type: 8 };
      case "File":
        return { Flags: row.Flags & 1 };
      case "MethodSemantics":
        return { Semantics: 4 };
      case "ImplMap":
        return { MemberForwarded: this.#row("MethodDef") };
      default:
        return {};
    }
  }

  #value(type) {
    if (type === 2) return (this.#choice() % 0xffff) + 1;
    if (type === 4) return this.#choice() || 1;
    if (type === "#Strings") return this.#among(this.plan.texts);
    if (type === "#Blob") return this.#among(this.blobs);
    if (type in TABLES) return this.#row(type);
    const tables = CODED_INDEXES[type].filter((name) => this.counts[name] > 0);
    const longest = tables.find((name) => this.counts[name] > 1000);
    return tables.length > 0 ? this.#row(longest && this.#choice() % 2 ? longest : this.#among(tables)) : 0;
  }

  /** Often the last, which is the one that a narrow index would lose. */
  #row(table) {
    const count = this.counts[table];
    return token(table, count === 0 || this.#choice() % 2 ? count : (this.#choice() % count) + 1);
  }

  /** With `spareOwner`, the last one that could have members has none. */
  #owners(table, count) {
    const name = table === "Param" ? "MethodDef" : "TypeDef";
    const last = token(name, this.counts[name] - Number(Boolean(this.plan.spareOwner)));
    const few = Array.from({ length: 4 }, () => Math.min(this.#row(name), last)).sort((a, b) => a - b);
    return Array.from({ length: count }, (_, index) =>
      index === count - 1 && count > 1000 ? last : few[Math.floor((4 * index) / count)],
    );
  }

  #place({ steps, maxStack, hasLocals }, method) {
    const [body, code, clauses] = [new MethodBody(), [], []];
    assemble(steps, body, code, clauses, { next: 0 });
    const locals = hasLocals ? token("StandAloneSig", 1) : undefined;
    const isTiny = code.length < 64 && maxStack <= 8 && !hasLocals && clauses.length === 0;
    const header = { maxStack: isTiny ? 8 : maxStack, locals: locals ?? 0, initLocals: hasLocals };
    this.bodies.push({ method, ...header, code: hex(code), clauses });
    return this.builder.place(body.encode(maxStack, locals));
  }

  #among(values) {
    return values[this.#choice() % values.length];
  }

  #choice() {
    const { choices } = this.plan;
    return (choices[this.#turn % choices.length] + Math.floor(this.#turn++ / choices.length)) % 2 ** 31;
  }
}

const word = (value) => [0, 8, 16, 24].map((shift) => (value >> shift) & 0xff);

/** Gives each step to the builder, and to `code` with the opcodes of partition III. Inner clauses come first. */
function assemble(steps, body, code, clauses, labels) {
  const inner = (more) => assemble(more, body, code, clauses, labels);
  for (const { pops, number, local, skipped, tried, handler, isCatch } of steps) {
    const start = code.length;
    if (pops !== undefined) {
      body.op(...Array(pops).fill("pop"));
      code.push(...Array(pops).fill(0x26));
    } else if (number !== undefined) {
      body.with("ldc.i4", number);
      code.push(0x20, ...word(number));
    } else if (local !== undefined) {
      body.variable("ldloc", local);
      code.push(...(local < 4 ? [0x06 + local] : [0xfe, 0x0c, local & 0xff, local >> 8]));
    } else if (skipped) {
      const label = `${labels.next++}`;
      body.branch("br", label);
      code.push(0x38, 0, 0, 0, 0);
      inner(skipped);
      body.label(label);
      code.splice(start + 1, 4, ...word(code.length - start - 5));
    } else {
      const caught = isCatch ? token("TypeRef", 1) : undefined;
      let middle = start;
      const handle = () => {
        middle = code.length;
        inner(handler);
      };
      body.guard(() => inner(tried), handle, caught);
      clauses.push([isCatch ? 0 : 2, start, middle - start, middle, code.length - middle, caught ?? 0]);
    }
  }
}

function sortAndRenumber(tables) {
  const moved = new Map();
  const final = (value) => moved.get(value) ?? value;
  for (const [table, key] of Object.entries(KEYS)) {
    const among = CODED_INDEXES[TABLES[table][key]];
    const stored = (value) => (value % 2 ** 24) * 32 + (among?.indexOf(TABLE_NAMES[value >>> 24]) ?? 0);
    for (const row of tables[table]) row[key] = final(row[key]);
    tables[table].sort((a, b) => stored(a[key]) - stored(b[key]) || (a.Number ?? 0) - (b.Number ?? 0));
    for (const [index, row] of tables[table].entries()) {
      moved.set(row.Token, token(table, index + 1));
      row.Token = token(table, index + 1);
    }
  }
}

/** Microsoft's "PE Format": on each level, names in order and then numbers in order. */
function inTreeOrder(a, b) {
  const level = ["type", "name", "language"].find((name) => a[name] !== b[name]);
  const [first, second] = [a[level], b[level]];
  if (typeof first !== typeof second) return typeof first === "string" ? -1 : 1;
  return first < second ? -1 : 1;
}

/** A program that leaves a `catch` and a `finally`, and prints "caught finally 1234". */
export function programWithHandlers(platform) {
  const builder = new AssemblyBuilder("Built.exe");
  const core = new CoreLibrary(builder);
  const write = (type) => core.member("System.Console", "Write", methodSignature("static", [ELEMENT.void], [[type]]));
  const body = new MethodBody();
  const say = (words) => body.with("ldstr", builder.userString(words)).with("call", write(ELEMENT.string));
  const hashCode = core.member("System.Object", "GetHashCode", methodSignature("instance", [ELEMENT.int32], []));
  const fail = () => body.op("ldnull").with("callvirt", hashCode).op("pop").branch("leave", "end");
  const recover = () => say("caught ").op("pop").branch("leave", "end");
  body.with("ldc.i4", 1200).variable("stloc", 4);
  body.guard(
    () => body.guard(fail, recover, core.type("System.Exception")),
    () => say("finally ").op("endfinally"),
  );
  body.label("end").variable("ldloc", 4).with("ldc.i4", 34).op("add").with("call", write(ELEMENT.int32)).op("ret");
  const locals = builder.add("StandAloneSig", { Signature: localsSignature(Array(5).fill([ELEMENT.int32])) });
  const entryPoint = builder.addMember(builder.moduleType, "MethodDef", {
    RVA: builder.place(body.encode(2, locals)),
    Flags: 0x16,
    Name: "Main",
    Signature: methodSignature("static", [ELEMENT.void], []),
  });
  builder.add("Assembly", { Name: "Built", HashAlgId: 0x8004 });
  return readBytes(builder.write({ platform, target: "exe", entryPoint, win32Resources: [] }));
}

/** Sound metadata with 65,535 fields, methods and parameters, and then a type that has none. */
export function libraryWithFullRuns() {
  const builder = new AssemblyBuilder("Full.dll");
  const Extends = new CoreLibrary(builder).type("System.Object");
  const [type] = ["Full", "Empty"].map((TypeName) => builder.add("TypeDef", { Flags: 0x81, TypeName, Extends }));
  const int32 = [ELEMENT.int32];
  const [field, Signature] = [fieldSignature(int32), methodSignature("instance", int32, [int32])];
  for (let index = 0; index < 0xffff; index++) {
    builder.addMember(type, "Field", { Flags: 6, Name: `f${index}`, Signature: field });
    const method = builder.addMember(type, "MethodDef", { Flags: 0x546, Name: `m${index}`, Signature });
    builder.addMember(method, "Param", { Sequence: 1, Name: "p" });
  }
  builder.add("Assembly", { Name: "Full", HashAlgId: 0x8004 });
  return readBytes(builder.write({ platform: "anycpu", target: "library", win32Resources: [] }));
}
