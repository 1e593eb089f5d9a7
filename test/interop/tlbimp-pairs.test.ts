// Our interop assemblies against tlbimp.exe's of the same libraries, both read by System.Reflection.Metadata.
import { join } from "node:path";
import { expect, test } from "vitest";
import { imported, library } from "../support/interop-assembly.js";
import { sandbox } from "../support/sandbox.js";
import { oracle, packageFolder } from "../support/tools.js";

const platform = (name) =>
  join(packageFolder("Microsoft.TestPlatform"), "tools/net451/Common7/IDE/Extensions/TestPlatform", name);
const sdk = (name) => join(packageFolder("Microsoft.Windows.SDK.CPP.x64"), "c/um/x64", name);

function pair(real, ...args) {
  const box = sandbox();
  box.ok("tlbimp", ...args, "/out:Ours.dll");
  return [oracle("interop", real), oracle("interop", box.path("Ours.dll"))];
}

const typesOf = ({ "<Assembly>": _, ...types }) => types;
const attributesOf = (assembly) =>
  assembly["<Assembly>"][0].match(/\[(Guid|ImportedFromTypeLib|TypeLibVersion) .*?\]/g);

test("msdia140.dll: every type and member is equal", () => {
  const [real, ours] = pair(
    platform("msdia140typelib_clr0200.dll"),
    platform("x86/msdia140.dll"),
    "/namespace:Dia",
    "/unsafe",
  );
  expect(Object.values(real).flat().length).toBeGreaterThan(900);
  expect(typesOf(ours)).toEqual(typesOf(real));
  expect(attributesOf(ours)).toEqual(attributesOf(real));
});

test("mbnapi.tlb: all is equal but the packing of five structs, which the real one took from another build", () => {
  const path = join(packageFolder("Microsoft.Windows.SDK.CPP"), "c/Redist/MBN/x64/microsoft.mbn.dll");
  const [real, ours] = pair(path, sdk("mbnapi.tlb"), "/namespace:Microsoft.MBN");
  const repacked = Object.keys(real).filter((name) => real[name][0] !== ours[name][0]);
  expect(repacked).toHaveLength(5);
  for (const name of repacked) ours[name][0] = ours[name][0].replace("pack 4", "pack 8");
  expect(ours).toEqual(real);
});

/** The real one is by tlbimp.exe 2, and went through a disassembler. */
const withoutGeneration = (line) =>
  line
    .replace(/ A_\d+/g, "")
    .replace(/\[(TypeLib\w+|InterfaceType|ClassInterface) (\w{4})0000\]/g, "[$1 $2]")
    .replace("Version=2.0.0.0", "Version=4.0.0.0")
    // It ends each type's name with a NUL.
    .replace(/\[ComEventInterface (.*?)\]/, (_, names) => names.match(/Microsoft\.\w+\.\w*?Events(_EventProvider)?/g));

test("exdisp.tlb: the types that the older real library has unchanged are equal, with their events", () => {
  const [real, ours] = pair(platform("Microsoft.ShDocVw.dll"), sdk("exdisp.tlb"), "/namespace:Microsoft.ShDocVw");
  const unchanged =
    /\.(IWebBrowser|(DWebBrowserEvents|DShell\w+Events)(_\w+)?|I?(ShellWindows|ShellNameSpace)(Class)?)$/;
  const pick = (assembly) =>
    Object.fromEntries(
      Object.entries(assembly).flatMap(([name, lines]) =>
        unchanged.test(name) ? [[name, lines.map(withoutGeneration)]] : [],
      ),
    );
  expect(Object.keys(pick(real)).length).toBeGreaterThan(40);
  expect(pick(ours)).toEqual(pick(real));
});

test.each(["Shop", "Mall", "Sign"])("the unit tests read %s as System.Reflection.Metadata does", async (name) => {
  const { assembly, types } = await imported(name, { libraries: [library("Shop")] });
  expect(types).toEqual(oracle("interop", sandbox({ "a.dll": assembly.bytes }).path("a.dll")));
});
