import fc from "fast-check";
import { expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { Region } from "../../src/base/region.js";
import { findNames } from "../../src/rewrite/attribute-values.js";

/** The value of Attribute(enum, …, enum, Type), as ECMA-335 II.23.3 lays it out. */
function namesAfterEnums(enums, typeName) {
  const { length } = typeName;
  const values = enums.map(([size, value]) => Buffer.alloc(size).fill(value, 0, 1));
  const prefix = length < 128 ? [length] : [0x80 | (length >> 8), length];
  const blob = Buffer.concat([Buffer.of(1, 0), ...values, Buffer.from(prefix), Buffer.from(typeName), Buffer.of(0, 0)]);
  const found = findNames(new Region(sourceOf(blob), "a blob"), (reader) => {
    reader.u16();
    for (const index of enums.keys()) reader.value({ kind: "enum", name: `${index}` });
    reader.value({ kind: "type" });
    reader.namedArguments(reader.u16());
  });
  return found.map(({ text }) => text);
}

const named = (type) => `${type}, Lib, Version=1.0.0.0, Culture=neutral, PublicKeyToken=null`;

test("after enums of any size, the whole name is found or, very seldom, the value is refused", () => {
  const enums = fc.array(fc.tuple(fc.constantFrom(1, 2, 4, 8), fc.nat(255)), { maxLength: 3 });
  let refusals = 0;
  const property = fc.property(
    enums,
    fc.stringMatching(/^[A-Za-z][A-Za-z.]{0,90}$/, { size: "max" }),
    (values, type) => {
      try {
        expect(namesAfterEnums(values, named(type))).toEqual([named(type)]);
      } catch (error) {
        expect(error.code).toBe("cannot-rewrite");
        refusals++;
      }
    },
  );
  fc.assert(property, { seed: 5, numRuns: 5000 });
  expect(refusals / 5000).toBeLessThan(0.01);
});

test("a letter that happens to be the length of the rest does not cut a name short", () => {
  const name = named("Ace".padEnd(44, "x"));
  expect([name.length - 3, namesAfterEnums([[1, 7]], name)]).toEqual(["e".charCodeAt(0), [name]]);
});

test("many ordinary enums are no obstacle", () => {
  expect(namesAfterEnums(Array(20).fill([4, 1]), named("T"))).toEqual([named("T")]);
});

test("a value that truly has two readings is refused", () => {
  // A long and a byte, or two ints and a name that is one letter longer.
  const name = named("T".repeat(19));
  expect(() =>
    namesAfterEnums(
      [
        [8, 0],
        [1, name.length + 1],
      ],
      name,
    ),
  ).toThrow(/two ways/);
});
