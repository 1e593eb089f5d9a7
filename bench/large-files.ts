import { join } from "node:path";
import { makeAssembly } from "./assemblies.js";
import { peakMegabytes, report } from "./measure.js";

export async function memory(folder: string): Promise<void> {
  const peak = peakMegabytes(["-vf", await makeAssembly(join(folder, "large.dll"), 200e6)]);
  report("sn -vf, 200 MB", `${peak.toFixed(0)} MB of memory`, "under 100", peak < 100);
}
