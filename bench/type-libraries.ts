import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { widl, wineFolder } from "../test/support/type-libraries.js";
import { KEY } from "./assemblies.js";
import { compare, emptyScript, execute, peakMegabytes, race, report, SN } from "./measure.js";

/** widl writes at most some hundreds of types, so it is the interfaces that grow. */
const INTERFACES = 200;
const [FEW, MANY] = [20, 200];

export async function typeLibraries(folder: string): Promise<void> {
  const empty = emptyScript(folder);
  const importing = (library: string): string[] => [
    "tlbimp",
    library,
    `/out:${join(folder, "Out.dll")}`,
    `/keyfile:${KEY}`,
    "/silent",
  ];
  const mshtml = importing(join(wineFolder(), "mshtml.tlb"));
  race("sn tlbimp, Wine's mshtml", 7, mshtml, empty, 30);
  const megabytes = peakMegabytes(mshtml);
  report("sn tlbimp, Wine's mshtml, memory", `${megabytes.toFixed(0)} MB`, "at most 300 MB", megabytes <= 300);

  const [few, many] = [FEW, MANY].map((methods) => [...SN, ...importing(generated(folder, methods))]) as [
    string[],
    string[],
  ];
  const { ours, theirs, ratio } = compare(
    7,
    () => execute(many),
    () => execute(few),
  );
  const figure = `${ratio.toFixed(2)} x the time for ${INTERFACES * FEW} (${ours.toFixed(0)} and ${theirs.toFixed(0)} ms)`;
  report(`sn tlbimp, ${INTERFACES * MANY} generated methods`, figure, `at most ${MANY / FEW}`, ratio <= MANY / FEW);
}

/** Each interface has a class, and every tenth is also a source of events. */
function generated(folder: string, methods: number): string {
  const uuid = (kind: number, index: number): string =>
    `uuid(00000000-000${kind}-4000-8000-${String(index).padStart(12, "0")})`;
  const types = Array.from({ length: INTERFACES }, (_, index) => {
    const members = Array.from(
      { length: methods },
      (_, method) => `HRESULT M${index}_${method}([in] BSTR a, [out, retval] long *b);`,
    );
    const source = index > 0 && index % 10 === 0 ? `[source] interface I${index - 1};` : "";
    return `[${uuid(1, index)}, object, dual] interface I${index} : IDispatch { ${members.join("\n")} }
      [${uuid(2, index)}] coclass C${index} { interface I${index}; ${source} }`;
  });
  const [source, library] = [join(folder, "Generated.idl"), join(folder, `Generated${methods}.tlb`)];
  writeFileSync(
    source,
    `import "automation.idl"; [${uuid(3, 0)}] library Generated { importlib("stdole2.tlb"); ${types.join("\n")} }`,
  );
  widl(source, library, "-I", resolve("test/fixtures/source/type-libraries"));
  return library;
}
