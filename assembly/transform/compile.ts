import asc, { type Transform } from "assemblyscript/asc";
import { unrollLoops } from "./unroll.js";

/** Compiles one entry with the options of asconfig.json. */
export async function compile(entry: string, outFile: string): Promise<void> {
  const { error } = await asc.main([entry, "--config", "asconfig.json", "--outFile", outFile], {
    stderr: process.stderr,
    transforms: [{ afterParse: unrollLoops } as Transform],
  });
  if (error) throw error;
}
