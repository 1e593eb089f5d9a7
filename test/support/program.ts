// A program of several unsigned assemblies, which runs on Mono and on dotnet.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./paths.js";
import { csc, oracle, run } from "./tools.js";

export const sourcePath = (name) => join(ROOT, "test/fixtures/source", name);

/** Writes App.exe, Library.dll and de/Library.resources.dll. */
export function buildProgram(cwd, debug = "embedded") {
  mkdirSync(join(cwd, "de"), { recursive: true });
  const compile = (...args) => csc([`-pathmap:${ROOT}=/,${cwd}=/`, ...args], { cwd });
  const inputs = {
    "Texts.txt": "greeting=Hello",
    "Texts.de.txt": "greeting=Hallo",
    "Culture.cs": '[assembly: System.Reflection.AssemblyCulture("de")]',
  };
  for (const [name, text] of Object.entries(inputs)) writeFileSync(join(cwd, name), text);
  run("resgen", ["/compile", "Texts.txt", "Texts.de.txt"], { cwd });
  oracle("typed-resources", join(cwd, "Typed.resources"));

  compile("-target:library", `-debug:${debug}`, "-resource:Texts.resources", sourcePath("program/Library.cs"));
  compile("-target:library", "-out:de/Library.resources.dll", "-resource:Texts.de.resources", "Culture.cs");
  compile(
    "-out:App.exe",
    "-reference:Library.dll",
    "-resource:Typed.resources",
    `-resource:${sourcePath("notes.txt")}`,
    sourcePath("program/App.cs"),
  );
  for (const name of [...Object.keys(inputs), "Texts.resources", "Texts.de.resources", "Typed.resources"])
    rmSync(join(cwd, name));
}
