import { expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { importTypeLibrary, verifyAssembly } from "../../src/index.js";
import { describe as manifestOf } from "../../src/strong-name/describe.js";
import { fixture, keyPair, TOKEN } from "../support/fixtures.js";
import { imported, library } from "../support/interop-assembly.js";
import { editedLibrary } from "../support/msft.js";

const key = await keyPair();
const referencesOf = ({ bytes }) =>
  manifestOf(sourceOf(bytes)).manifest.references.map(({ name, version, token }) => `${name} ${version} ${token}`);
const MSCORLIB = "mscorlib 4.0.0.0 b77a5c561934e089";
const libraries = [library("Shop")];

test("a library with no assembly is imported too, with the same key", async () => {
  const { assembly, dependencies, types } = await imported("Mall", { libraries, key, outPrefix: "Interop." });
  expect([assembly, ...dependencies].map(({ path, bytes }) => [path, verifyAssembly(bytes).state])).toEqual([
    ["Interop.Mall.dll", "valid"],
    ["Interop.Shop.dll", "valid"],
  ]);
  expect(referencesOf(assembly)).toEqual([MSCORLIB, `Interop.Shop 2.5.0.0 ${TOKEN}`]);
  expect(dependencies[0]).toEqual((await imported("Shop", { key, outPrefix: "Interop." })).assembly);
  expect(types["City.Mall.IBigBasket"][0]).toContain("(Shop.IBasket)");
  expect(types["City.Mall.IBigBasket"].find((line) => line.includes("Weigh"))).toContain(
    "(Shop.IScales scales /1 as 1c, Shop.Basket other /1 as 1c)",
  );
});

test.each([
  ["by itself", []],
  ["with its library", libraries],
])("a reference %s gives the types that importing gives, under its own names", async (_, given) => {
  const { assembly } = await imported("Shop", { out: "Store.dll", namespace: "Store", version: "9.1" });
  const referred = await imported("Mall", { references: [assembly], libraries: given, strictRef: true });
  expect(referred.dependencies).toEqual([]);
  expect(referencesOf(referred.assembly)).toEqual([MSCORLIB, "Store 9.1.0.0 null"]);
  const asShop = JSON.stringify(referred.types).replaceAll("0b'Store.", "0a'Shop.").replaceAll("Store.", "Shop.");
  expect(JSON.parse(asShop)).toEqual((await imported("Mall", { libraries })).types);
});

test("inherited members are the reference's, whatever options made it", async () => {
  const { assembly } = await imported("Shop", { namespace: "Other" });
  const { types } = await imported("Mall", { references: [assembly], libraries, sysArray: true });
  expect(types["City.Mall.IBigBasket"].join()).toContain("Other.Basket from");
});

test("stdole is referred to only for its fonts and pictures", async () => {
  expect(referencesOf((await imported("Shop", { strictRef: "nopia" })).assembly)).toEqual([MSCORLIB]);
  expect(referencesOf((await imported("Sign", { strictRef: true, key })).assembly)).toEqual([
    MSCORLIB,
    "stdole 7.0.3300.0 b03f5f7f11d50a3a",
  ]);
  await expect(imported("Sign", { strictRef: "nopia" })).rejects.toThrow(/stdole.*\/reference/);
});

test("a library that is not found, or may not be imported, is named by its GUID", async () => {
  const named = /^Mall\.tlb: .*Shop\.tlb, \{5A0B0000-0000-4000-8000-000000000000\} version 2\.5/;
  await expect(imported("Mall")).rejects.toThrow(named);
  await expect(imported("Mall", { libraries, strictRef: true })).rejects.toThrow(named);
  // A file of the right name with another GUID is not it.
  await expect(imported("Mall", { findLibrary: async () => library("Sign") })).rejects.toThrow(named);
});

test("a signed assembly cannot refer to an unsigned one, and a reference must be an interop assembly", async () => {
  await expect(imported("Mall", { references: [(await imported("Shop")).assembly], key })).rejects.toThrow(
    /Shop has no strong name/,
  );
  await expect(imported("Mall", { references: [{ path: "A.dll", bytes: fixture("signed.dll") }] })).rejects.toThrow(
    /^A\.dll: It has no Guid/,
  );
});

test("two libraries cannot become one assembly, and a library's name is never a path", async () => {
  await expect(imported("Mall", { libraries, out: "shop.dll" })).rejects.toThrow(/both become the assembly Shop/);
  const bytes = editedLibrary(library("Shop").bytes, (copy, { libraryName }) => copy.write("../x", libraryName));
  await expect(importTypeLibrary({ path: "a.tlb", bytes })).rejects.toThrow(/"\.\.\/x\.dll" is not a name/);
});

test("two libraries may import each other", async () => {
  const { assembly, dependencies } = await imported("Hen", { libraries: [library("Egg")], key });
  expect([assembly, ...dependencies].map(referencesOf)).toEqual([
    [MSCORLIB, `Egg 1.0.0.0 ${TOKEN}`],
    [MSCORLIB, `Hen 1.0.0.0 ${TOKEN}`],
  ]);
});
