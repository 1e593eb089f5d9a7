// Our interop assemblies on Microsoft's own runtime for Windows, under Wine, with Wine's COM servers.
import { cpSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { sourceOf } from "../../src/base/byte-source.js";
import { importTypeLibrary } from "../../src/index.js";
import { typeLibrariesIn } from "../../src/type-libraries/find.js";
import { fixturePath, ROOT } from "../support/paths.js";
import { projectFile } from "../support/projects.js";
import { signingSandbox } from "../support/sandbox.js";
import { attempt, dotnet, oracle, packageFolder } from "../support/tools.js";
import { filesIn, wineFolder } from "../support/type-libraries.js";
import { useWine } from "../support/wine.js";

const onWindows = useWine();
const NET48 = "Microsoft.NETFramework.ReferenceAssemblies.net48";

function publishedClient(isEmbedded) {
  const reference = (name) => `<Reference Include="../${name}.dll" EmbedInteropTypes="${isEmbedded}" />`;
  const box = signingSandbox(undefined, {
    "App/App.csproj": projectFile(
      { OutputType: "Exe" },
      `<ItemGroup>${["Scripting", "SHDocVw"].map(reference).join("")}</ItemGroup>`,
    ),
    "shelves/high/a.txt": "",
    "shelves/low/a.txt": "",
  });
  cpSync(join(ROOT, "test/interop/com"), box.path("App"), { recursive: true });
  for (const server of ["scrrun.dll", "ieframe.dll"])
    box.ok("tlbimp", join(wineFolder(), server), "/keyfile:key.snk", "/silent");
  dotnet(["publish", "App", "-r", "win-x64", "--self-contained", "-o", "out"], { cwd: box.folder });
  return onWindows(box);
}

test.each([false, true])(
  "a program calls a server, enumerates a collection and gets events; types embedded: %s",
  (isEmbedded) => {
    const box = publishedClient(isEmbedded);
    expect(box.list("out").includes("SHDocVw.dll")).toBe(!isEmbedded);
    const lines = [
      "a\\b",
      "high,low",
      "1 1",
      "first False",
      "second True",
      "first True",
      isEmbedded ? "App" : "SHDocVw",
    ];
    expect(box.wineOnDisplay("out/App.exe")).toMatchObject({ status: 0, stdout: `${lines.join("\n")}\n` });
  },
);

test("every library of Wine and of the Windows SDK imports, and every type loads", async () => {
  const box = publishedClient(true);
  const sdk = join(packageFolder("Microsoft.Windows.SDK.CPP.x64"), "c/um/x64");
  const paths = [
    ...filesIn(wineFolder(), /\.(dll|exe|ocx|tlb)$/),
    ...filesIn(sdk, /\.tlb$/i),
    ...filesIn(fixturePath("type-libraries"), /^S.*\.tlb$/),
  ];
  const written = [];
  for (const [index, path] of paths.entries()) {
    const bytes = readFileSync(path);
    for (const resource of typeLibrariesIn(sourceOf(bytes)).keys()) {
      const { assembly } = await importTypeLibrary(
        { path, bytes },
        { resource, out: `${basename(path)}-${index}-${resource}.dll` },
      );
      box.write(`all/${assembly.path}`, assembly.bytes);
      written.push(assembly.path);
    }
  }
  expect(written.length).toBeGreaterThan(75);
  // This runtime does not look at the token, so ours stands in for Microsoft's. Windows Node makes it.
  cpSync(join(sdk, "StdOle2.Tlb"), box.path("in/stdole2.tlb"));
  box.ok("tlbimp", "in\\stdole2.tlb\\1", "/out:all\\stdole.dll", "/asmversion:7.0.3300.0", "/silent");

  const { status, stdout, stderr } = box.wine("out/App.exe", "load", "all");
  expect({ status, stderr, failed: stdout.match(/^FAILED.*/gm) }).toEqual({ status: 0, stderr: "", failed: null });
  const counts = Object.fromEntries(
    stdout
      .trim()
      .split("\n")
      .map((line) => line.split(" ")),
  );
  expect(Object.keys(counts).sort()).toEqual([...written, "stdole.dll"].sort());
  const largest = written.find((name) => name.startsWith("mshtml.tlb"));
  expect(Number(counts[largest])).toBe(Object.keys(oracle("interop", box.path(`all/${largest}`))).length - 1);

  // Mono's verifier refuses a property with a `ref` index, also in Microsoft's own Accessibility.dll.
  const complaints = (path) => attempt("pedump", ["--verify", "metadata", path]).stdout.replace(/\w*\d\w*/g, "N");
  const known = complaints(join(packageFolder(NET48), "build/.NETFramework/v4.8/Accessibility.dll"));
  expect(known).toContain("Invalid Property row");
  expect(written.filter((name) => !["", known].includes(complaints(box.path(`all/${name}`))))).toEqual([]);
});
