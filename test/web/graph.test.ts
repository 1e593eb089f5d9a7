import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryTree } from "../../src/sets/memory-tree.js";
import { failuresIn, graphOf } from "../../src/web/state/graph.js";
import { BOX, layOut } from "../../src/web/state/graph-layout.js";
import { scopesOf } from "../../src/web/worker/scopes.js";
import { built, CHAIN, NEW } from "../support/binding.js";

async function scopes(files) {
  const paths = Object.keys(files).filter((path) => !path.endsWith(".config"));
  return (await scopesOf(new MemoryTree("files", files), paths)).map((scope) => [
    scope.path,
    scope.fault ?? failuresIn(scope).map(({ outcome }) => outcome),
  ]);
}

test("a program must bring what it needs, and a library need not", async () => {
  const files = { "app/App.exe": built("App.exe"), "lib/Middle.dll": built("Middle.dll") };
  expect(await scopes(files)).toEqual([
    ["app/App.exe", ["not-found"]],
    ["lib", []],
  ]);
});

test("libraries and web apps fail on a file of another version", async () => {
  const pair = (folder) => ({ [`${folder}/Middle.dll`]: built("Middle.dll"), [`${folder}/Sample.dll`]: NEW });
  const files = { ...pair("lib"), ...pair("site/bin"), "site/Web.config": Buffer.from("<configuration />") };
  expect(await scopes(files)).toEqual([
    ["lib", ["version-mismatch"]],
    ["site", ["version-mismatch"]],
  ]);
});

test("a config that is not XML is the fault of its program alone", async () => {
  const files = { ...CHAIN, "App.exe.config": Buffer.from("<"), "lib/Middle.dll": built("Middle.dll") };
  expect(await scopes(files)).toEqual([
    ["App.exe", expect.stringContaining("App.exe.config")],
    ["lib", []],
  ]);
});

test("in any graph, circles too, the boxes lie apart within the picture, and the first failure is among them", () => {
  const file = fc.nat(50).map((index) => `${index}.dll`);
  const bind = fc
    .record({
      path: file,
      by: fc.array(file, { minLength: 1, maxLength: 4 }),
      outcome: fc.constantFrom("bound", "bound", "bad-image"),
    })
    .map((one) => ({ ...one, chain: [one.by[0]], effective: one.path }));
  fc.assert(
    fc.property(fc.array(bind, { maxLength: 60, size: "max" }), (binds) => {
      const scope = { kind: "app", binds };
      const { width, height, boxes } = layOut(graphOf(scope));
      const isApart = (a, b) => a === b || Math.abs(a.x - b.x) >= BOX.width || Math.abs(a.y - b.y) >= BOX.height;
      const fits = ({ x, y }) => x >= 0 && y >= 0 && x + BOX.width <= width && y + BOX.height <= height;
      expect(boxes.every((a) => fits(a) && boxes.every((b) => isApart(a, b)))).toBe(true);
      const files = new Set(binds.flatMap(({ path, by }) => by.flatMap((one) => (one === path ? [] : [one, path]))));
      expect(boxes.length).toBeGreaterThanOrEqual(Math.min(files.size, 30));
      const [first] = failuresIn(scope);
      if (first) expect(boxes).toContainEqual(expect.objectContaining({ id: first.path, tone: "bad" }));
    }),
  );
});
