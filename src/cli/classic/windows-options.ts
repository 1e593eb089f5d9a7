// Settings that only the .NET Framework's own tools and loader read.
import { StrongNameError } from "../../base/errors.js";
import { explain, print } from "../output.js";
import { failedTo } from "./failure-lines.js";
import { type ClassicOption, yesOrNo } from "./option.js";

const STRONG_NAME_KEY = ["Microsoft", "StrongName"];
const FRAMEWORK_KEY = ["Microsoft", ".NETFramework"];
const BYPASS = "AllowStrongNameBypass";

function registry(reason: string, fix: string): Promise<typeof import("../../node/windows/registry.js")> {
  if (process.platform !== "win32") throw new StrongNameError("invalid-argument", reason, fix);
  return import("../../node/windows/registry.js");
}

function providerType(text: string | undefined): number | null {
  if (text === undefined) return null;
  if (/^\d{1,3}$/.test(text)) return Number(text);
  throw new StrongNameError("invalid-argument", `${text} is not a provider type.`, "Give its number, such as 1 or 24.");
}

export const WINDOWS_OPTIONS: readonly ClassicOption[] = [
  {
    name: "c",
    usage: "[<csp> [<type>]]",
    summary: "Set or reset the CSP that the .NET Framework's tools use",
    arity: [0, 2],
    failure: failedTo("set the default CSP"),
    async run({ args, succeed }) {
      const csp = args.at(0);
      if (csp === undefined && process.platform !== "win32") return succeed("Default CSP reset");
      const fix = "For a key in an HSM, use sn sign --signer.";
      const { changeRegistry } = await registry("Only Windows has CSPs.", fix);
      changeRegistry([{ key: STRONG_NAME_KEY, values: { CSP: csp ?? null, ProvType: providerType(args.at(1)) } }]);
      succeed(csp === undefined ? "Default CSP reset" : `Default CSP set to '${csp}'`);
      if (csp !== undefined) explain(`This sn itself does not sign through a CSP. ${fix}`);
    },
  },
  {
    name: "Pb",
    usage: "[y|n]",
    summary: "Let trusted programs skip the loader's check, or show whether they do",
    arity: [0, 1],
    failure: failedTo("use the strong name bypass policy"),
    async run({ args, succeed }) {
      const wanted = yesOrNo("Pb", args);
      const { changeRegistry, readRegistry } = await registry(
        "Only the .NET Framework on Windows has this policy.",
        "Other runtimes never check a strong name: check files with sn verify.",
      );
      const line = (isOn: boolean): string => `Strong name bypass is ${isOn ? "enabled" : "disabled"}`;
      if (wanted === undefined) {
        return print(line(readRegistry(FRAMEWORK_KEY)[0]?.values.get(BYPASS.toLowerCase()) !== 0));
      }
      changeRegistry([{ key: FRAMEWORK_KEY, values: { [BYPASS]: Number(wanted) } }]);
      succeed(line(wanted));
    },
  },
];
