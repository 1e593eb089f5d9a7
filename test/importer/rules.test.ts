// The conversion rules on test/fixtures/source/type-libraries. Flags and marshalling are ECMA-335's numbers (II.23.1 and
// II.23.4), and the shapes are those of tlbimp.exe's real output, with which the interop tests compare.
import { describe, expect, test } from "vitest";
import { fixedValue } from "../../src/importer/rules/constants.js";
import { imported, library } from "../support/interop-assembly.js";
import { editedLibrary } from "../support/msft.js";

const { types, warnings } = await imported("Shop");
const line = (type, start, from = types) =>
  from[type.includes(".") ? type : `Shop.${type}`].find((text) => text.startsWith(`${start} `));
const names = (type, kind, from = types) =>
  from[`Shop.${type}`].filter((text) => text.startsWith(kind)).map((text) => text.split(" ")[1]);
const guid = (last) => `[Guid '$5A0B0000-0000-4000-8000-00000000000${last}']`;
const changed = (edit, options) => imported(editedLibrary(library("Shop").bytes, edit), options);

test("the assembly names its library", () => {
  expect(types["<Assembly>"]).toEqual([
    ` ${guid(0)} [ImportedFromTypeLib 0453686f70] [TypeLibVersion 0200000005000000]`,
  ]);
});

describe("value types", () => {
  test("an enum holds int32s, and an alias of it is a copy", () => {
    for (const name of ["Size", "Measure"])
      expect(types[`Shop.${name}`]).toEqual([
        "type 101 : System.Enum ()",
        "field value__ 606 Int32",
        `field Small 8056 value Shop.${name} = Int32 FFFFFFFF`,
        `field Large 8056 value Shop.${name} = Int32 801D2C04`,
      ]);
    expect(types).not.toHaveProperty(["Shop.Money"]);
  });

  test("a record is sequential, with its ranks multiplied and its pointers lost", () => {
    expect(types["Shop.Label"]).toEqual([
      "type 100109 : System.ValueType () pack 8 size 0 [ComConversionLoss]",
      "field text 1006 String as 13",
      "field isShown 6 Int16",
      "field grid 1006 Byte[] as 1e06",
      "field more 6 IntPtr [ComConversionLoss]",
      "field price 6 Int32 [ComAliasName 0a'Shop.Money']",
    ]);
  });

  test("a union keeps its size, and drops what holds a reference", () => {
    expect(types["Shop.Number"].slice(1)).toEqual(["field whole 6 Int32 at 0", "field real 6 Double at 0"]);
    expect(types["Shop.Either"]).toEqual([
      "type 100111 : System.ValueType () pack 8 size 32 [ComConversionLoss]",
      "field whole 6 Int32 at 0",
    ]);
  });

  test("a module is a class of its constants, and without any it is left out", async () => {
    const asModule = (name) =>
      changed((bytes, { type }) => bytes.writeUInt8((bytes[type(name)] & 0xf0) | 2, type(name)));
    expect((await asModule("Size")).types["Shop.Size"]).toEqual([
      "type 81 : System.Object ()",
      "field Small 8056 Int32 = Int32 FFFFFFFF",
      "field Large 8056 Int32 = Int32 801D2C04",
    ]);
    const functions = await asModule("IFineScales");
    expect(functions.types).not.toHaveProperty(["Shop.IFineScales"]);
    expect(functions.warnings).toContainEqual({
      id: "TI3008",
      message: expect.stringMatching(/^Shop.IFineScales: .* Plain, Tare\.$/),
    });
  });
});

describe("signatures", () => {
  test.each([
    [
      "Numbers",
      "(SByte a /1, Byte b /1, Int16 c /1, UInt16 d /1, Int32 e /1, UInt32 f /1, Int64 g /1, UInt64 h /1, Single i /1, Double j /1) : Void",
    ],
    [
      "Others",
      "(value System.DateTime a /1, value System.Decimal b /1, value System.Decimal c /1 as 0f, Boolean d /1, Int32 e /1 as 2d, String f /1 as 14, String g /1 as 15, Object h /1 as 1b, Object i /1 as 19, Object j /1 as 1a) : Void",
    ],
    [
      "Pointers",
      "(IntPtr a /1, IntPtr& b /2, Int32& c /3, IntPtr d /2, Shop.Basket& e /2 as 1c, Int32[] f /1 as 2a50000400) : Void",
    ],
    ["Arrays", "(String[] a /1 as 1d0800, value Shop.Label[]& b /2 as 1d2400) : Int32[] as 1d0300"],
    ["Aliases", "(value Shop.Measure a /1 [ComAliasName 0c'Shop.Measure']) : Int32 [ComAliasName 0a'Shop.Money']"],
  ])("%s", (name, signature) => {
    expect(line("IScales", `method ${name}`)).toBe(`method ${name} 5c6 1003 ${signature}`);
  });

  test("a result other than HRESULT stays, with PreserveSig", () => {
    expect(line("IScales", "method Plain")).toBe("method Plain 5c6 1083 (Int32 a /1) : Int32");
  });

  test("defaults, a vararg and an lcid", () => {
    expect(
      line("IBasket", "method Add")
        .match(/\((.*)\)/)[1]
        .split(", "),
    ).toEqual([
      "Int32 count /11 = Int32 03000000",
      "String wrapping /11 as 13 = String 6C006F006F0073006500",
      "Boolean isGift /11 = Boolean 01",
      "Shop.Basket from /11 as 1c = NullReference 00000000",
      "Object owner /11 as 19 [IUnknownConstant]",
      "Object note /11 as 1b",
    ]);
    expect(line("IBasket", "method AddAll")).toContain("(Object[] items /1 as 1d0c00 [ParamArray])");
    expect(line("IBasket", "method Describe")).toMatch(/\(Int32 width \/1\) : String .* \[LCIDConversion 01000000\]$/);
  });

  const attributeFor = (vt, write) => {
    const bytes = Buffer.alloc(8);
    write(bytes);
    return Buffer.from(fixedValue({ vt, bytes }, { type: { element: 0x11 } }).attribute.value.slice(2, -2));
  };

  // DateTime.FromOADate's examples, and 621355968000000000 ticks at the start of 1970.
  test.each([
    [2.25, "1900-01-01T06:00Z"],
    [-1.25, "1899-12-29T06:00Z"],
  ])("the date %d is %s", (days, time) => {
    const ticks = 621355968000000000n + BigInt(Date.parse(time)) * 10000n;
    expect(attributeFor(7, (bytes) => bytes.writeDoubleLE(days)).readBigInt64LE()).toBe(ticks);
  });

  test("a currency is a decimal with four places", () => {
    const value = attributeFor(6, (bytes) => bytes.writeBigInt64LE(-(2n ** 32n) - 5n));
    expect(value.toString("hex")).toBe("0401" + "00000000" + "01000000" + "05000000");
  });
});

describe("interfaces", () => {
  test("each kind has its attributes", () => {
    expect([line("IScales", "type"), line("IBasket", "type"), line("DTill", "type")]).toEqual([
      `type 10a1 :  () [ComConversionLoss] ${guid(2)} [InterfaceType 01000000]`,
      `type 10a1 :  (System.Collections.IEnumerable) [DefaultMember 044974656d] ${guid(4)} [TypeLibType 50100000]`,
      `type 10a1 :  () ${guid(6)} [InterfaceType 02000000] [TypeLibType 00100000]`,
    ]);
  });

  test("a derived one repeats its base, and a repeated signature is numbered", () => {
    expect(line("IFineScales", "type")).toBe(`type 10a1 :  (Shop.IScales) ${guid(3)} [InterfaceType 01000000]`);
    expect(names("IFineScales", "method")).toEqual([...names("IScales", "method"), "Plain_2", "Tare"]);
  });

  test("methods follow the vtable, and skipped slots are a gap that a derived one has too", async () => {
    const gapped = await changed((bytes, { member }) => {
      bytes.writeUInt16LE(8 * 12, member("IScales", 0) + 12);
      for (const index of [0, 1]) bytes.writeUInt16LE(8 * (13 + index), member("IFineScales", index) + 12);
    });
    const expected = [
      "_VtblGap3_1",
      "Others",
      "Pointers",
      "Arrays",
      "Aliases",
      "Plain",
      "get_Weight",
      "_VtblGap10_2",
      "Numbers",
    ];
    expect(names("IFineScales", "method", gapped.types)).toEqual([...expected, "Plain_2", "Tare"]);
    expect(line("IScales", "method _VtblGap10_2", gapped.types)).toBe("method _VtblGap10_2 1806 3 () : Void");
    expect(names("ScalesClass", "method", gapped.types).join()).not.toContain("Gap");
  });

  test("one with no base is left out, and a pointer to it is an IntPtr", async () => {
    const baseless = await changed((bytes, { type }) => bytes.writeInt32LE(-1, type("IScales") + 0x54));
    expect(Object.keys(baseless.types).filter((name) => /IScales|IFine/.test(name))).toEqual([]);
    expect(baseless.warnings.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/^Shop.IFineScales: It is left out/),
    );
  });

  test("putref is the setter, and put another accessor", () => {
    expect(line("IBasket", "property Item")).toBe(
      "property Item 0 (Int32) : Object {get_Item, set_Item, let_Item} [DispId 00000000]",
    );
    expect(names("IBasket", "method").slice(0, 3)).toEqual(["get_Item", "let_Item", "set_Item"]);
  });

  test("a property has its id even where methods have none, and its alias", () => {
    expect(types["Shop.IScales"].slice(-2)).toEqual([
      "method get_Weight dc6 1003 () : Double",
      "property Weight 0 () : Double {get_Weight, -} [DispId 07000000]",
    ]);
    expect(line("IBasket", "property Total")).toContain("[ComAliasName 0a'Shop.Money']");
  });

  test("id -4 is GetEnumerator, in its slot", () => {
    expect(types["Shop.IBasket"][4]).toMatch(
      /^method GetEnumerator 5c6 1003 \(\) : System.Collections.IEnumerator as 2c.*EnumeratorToEnumVariantMarshaler, .* \[DispId fcffffff\] \[TypeLibFunc 01000000\]$/,
    );
  });

  test("a dispinterface has its variables first, and keeps a retval", () => {
    expect(types["Shop.DTill"].slice(1, 5)).toEqual([
      "method get_Clerk dc6 1003 () : String as 13 [DispId 01000000]",
      "method set_Clerk dc6 1003 (String as 13) : Void [DispId 01000000]",
      "method get_Takings dc6 1003 () : Int32 [DispId 02000000]",
      "method Ring 5c6 1083 (Int32 amount /1, Int32& change /2) : Void [DispId 03000000]",
    ]);
  });

  test("custom data names a type, forces IEnumerable, sets an id and makes a getter", () => {
    expect(line("Other.Place.IShelf", "type")).toContain("(System.Collections.IEnumerable)");
    expect(line("Other.Place.IShelf", "method Stock")).toContain("[DispId 63000000]");
    expect(line("Other.Place.IShelf", "property Height")).toContain("{get_Height, -}");
  });

  test("stdole's colours dissolve, and its fonts are in Microsoft's assembly", async () => {
    const sign = (await imported("Sign")).types;
    expect(line("Sign.ISign", "method get_BackColor", sign)).toContain(": UInt32 [ComAliasName 10'stdole.OLE_COLOR']");
    expect(line("Sign.ISign", "method get_Lettering", sign)).toContain(": stdole.IFontDisp as 1c");
    expect(line("Sign.ISign", "method GetEnumerator", sign)).toContain("System.Collections.IEnumerator");
  });
});

describe("coclasses", () => {
  test("the interface lists the defaults, and the class everything", () => {
    expect(types["Shop.Basket"]).toEqual([
      `type 10a1 :  (Shop.DBasketEvents_Event, Shop.IBasket) [CoClass 10'Shop.BasketClass'] ${guid(4)}`,
    ]);
    expect(line("BasketClass", "type")).toBe(
      "type 1001 : System.Object (Shop.Basket, Shop.DBasketEvents_Event, Shop.IAudit_Event, Shop.IBasket, Shop.ITrolley, System.Collections.IEnumerable)" +
        ` [ClassInterface 00000000] [ComSourceInterfaces ' Shop.DBasketEvents'00'Shop.IAudit'0000] [DefaultMember 044974656d] ${guid(9)} [TypeLibType 02000000]`,
    );
  });

  test("only a creatable one has a public constructor, and a loss carries over", () => {
    expect([line("BasketClass", "method .ctor"), line("ScalesClass", "method .ctor")]).toEqual([
      "method .ctor 1806 1003 () : Void",
      "method .ctor 1803 1003 () : Void",
    ]);
    expect(line("ScalesClass", "type")).toContain("[ComConversionLoss]");
  });

  test("a member that clashes takes its interface's name, and an overload does not", () => {
    expect(names("BasketClass", "method").slice(10)).toEqual([
      ...["ITrolley_Empty", "Describe", "ITrolley_Item", "ITrolley_get_Add"],
      ...["Added", "Empty", "Ask"].flatMap((name) => [`add_${name}`, `remove_${name}`]),
      ...["IAudit_Event_add_Added", "IAudit_Event_remove_Added"],
    ]);
    expect(names("BasketClass", "property")).toEqual(["Item", "Total", "ITrolley_Add"]);
    expect(names("BasketClass", "event")).toEqual(["Added", "DBasketEvents_Event_Empty", "Ask", "IAudit_Event_Added"]);
  });

  test("only the default interface's members keep their ids", () => {
    expect([line("BasketClass", "method Empty"), line("BasketClass", "method ITrolley_Empty")]).toEqual([
      "method Empty 1c6 1003 () : Void overrides Shop.IBasket::Empty [DispId 04000000]",
      "method ITrolley_Empty 1c6 1003 () : Void overrides Shop.ITrolley::Empty",
    ]);
  });

  test("a source has delegates, an event interface, a sink and a provider", () => {
    expect(line("DBasketEvents_AddedEventHandler", "method Invoke")).toMatch(
      /^method Invoke 46 83 \(String \w+ \/1 as 13, Boolean& cancel \/3\) : Void$/,
    );
    expect(names("DBasketEvents_Event", "event")).toEqual(["Added", "Empty", "Ask"]);
    expect(line("IAudit_SinkHelper", "type")).toMatch(
      /^type 101 : System.Object \(Shop.IAudit\) \[ClassInterface 00000000\]/,
    );
    expect(line("IAudit_EventProvider", "type")).toBe(
      "type 100 : System.Object (Shop.IAudit_Event, System.IDisposable)",
    );
  });
});

test("each loss has a warning that names the member", () => {
  expect(warnings.map(({ id, message }) => `${id} ${message.split(":")[0].toLowerCase()}`)).toEqual([
    "TI3016 shop.label.more",
    "TI3008 shop.either.text",
    "TI3008 shop.either.label",
    "TI3015 shop.iscales.pointers",
    "TI3002 shop.tlb",
  ]);
});

test("a 32-bit library gives the same interfaces, and its own packing", async () => {
  const narrow = await imported("Shop32", { platform: "x86" });
  expect(narrow.types["Shop.IFineScales"]).toEqual(types["Shop.IFineScales"]);
  expect(line("Label", "type", narrow.types)).toContain("pack 4");
  expect(narrow.warnings.map(({ id }) => id)).not.toContain("TI3002");
});

test.each([
  [
    "sysArray",
    "IScales",
    "method Arrays",
    "(System.Array a /1 as 1d0800, System.Array& b /2 as 1d2400) : System.Array as 1d0300",
  ],
  ["sysArray", "IBasket", "method AddAll", "(Object[] items"],
  ["dispRet", "DTill", "method Ring", "(Int32 amount /1) : Int32"],
  ["serializableValueClasses", "Label", "type", "type 102109 "],
  ["variantBoolFieldToBool", "Label", "field isShown", "1006 Boolean as 25"],
  ["unsafe", "IAudit", "type", "type 410a1 "],
  ["unsafe", "BasketClass", "type", "[SuppressUnmanagedCodeSecurity]"],
])("%s changes %s", async (option, type, start, expected) => {
  expect(line(type, start, (await imported("Shop", { [option]: true })).types)).toContain(expected);
});

test("noClassMembers leaves a class its constructor", async () => {
  expect((await imported("Shop", { noClassMembers: true })).types["Shop.BasketClass"].slice(1)).toEqual([
    "method .ctor 1806 1003 () : Void",
  ]);
});

describe("corners", async () => {
  const corners = await imported("Corners");
  const of = (name) => corners.types[`Corners.${name}`];
  const members = (name) =>
    of(name)
      .slice(1)
      .map((text) => text.split(" ")[1]);
  const warned = (id) => corners.warnings.filter((warning) => warning.id === id).map(({ message }) => message);

  test("what derives from IEnumVARIANT repeats its methods", () => {
    expect(members("ICursor")).toEqual(["Next", "Skip", "Reset", "Clone", "Rewind"]);
  });

  test("a property does not take an inherited method's name", () => {
    expect(of("IChild").at(-1)).toMatch(/^property Size_2 .*\{get_Size_2, -\}/);
  });

  test("a dispinterface that stands for an interface has its members, and is enumerable with it", () => {
    expect(of("DList")[0]).toMatch(/\(System.Collections.IEnumerable\).*\[InterfaceType 02000000\]/);
    expect(members("DList")).toEqual(members("IParent"));
  });

  test("a coclass may have IUnknown as its default", () => {
    expect(of("Plain")).toEqual([
      "type 10a1 :  () [CoClass 12'Corners.PlainClass'] [Guid '$00000000-0000-0000-C000-000000000046']",
    ]);
    expect(corners.types).not.toHaveProperty(["Corners.IUnknown"]);
  });

  test("a default that widl could not store, and an array of 32-bit pointers, are warned of", () => {
    expect(warned("TI3008")).toEqual([
      expect.stringMatching(/^Corners.IParent.Seek: The default value of \w+ is missing/),
    ]);
    expect(warned("TI3002")).toEqual([expect.stringContaining("32-bit layout: Names.")]);
  });
});

test.each([
  [5, "Double = Double 000000000000F0BF"],
  [4, "Single = Single 000080BF"],
  [2, "Int16 = Int16 FFFF"],
  [20, "Int64 = Int64 FFFFFFFFFFFFFFFF"],
  [11, "Boolean = Boolean 01"],
  [12, "Int32 = Int32 FFFFFFFF"],
  [6, undefined],
])("a module's constant of VT %d, stored as the long -1, is %s", async (vt, expected) => {
  const result = await changed((bytes, { type, member }) => {
    bytes.writeUInt8((bytes[type("Size")] & 0xf0) | 2, type("Size"));
    bytes.writeUInt16LE(vt, member("Size", 0) + 4);
  });
  expect(line("Size", "field Small", result.types)).toBe(expected && `field Small 8056 ${expected}`);
  expect(result.warnings.some(({ message }) => message.endsWith("not: Small."))).toBe(!expected);
});
