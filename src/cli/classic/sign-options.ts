import { signFile } from "../../node/assembly-files.js";
import { loadKeyPair } from "../../node/key-sources.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { explain } from "../output.js";
import { failedTo, failingAs } from "./failure-lines.js";
import { BAD_PAIR } from "./key-options.js";
import type { ClassicOption } from "./option.js";

export const SIGN_OPTIONS: readonly ClassicOption[] = [
  {
    name: "R",
    usage: "<assembly> <pair>",
    summary: "Sign an assembly that was built for this key",
    arity: [2, 2],
    failure: failedTo("re-sign the assembly"),
    async run({ args: [path, source], succeed }) {
      const pair = await failingAs(BAD_PAIR, loadKeyPair(source));
      cleanUpOnInterrupt();
      const { brokeAuthenticode } = await signFile(path, pair);
      if (brokeAuthenticode)
        explain(`${path}: Its Authenticode signature no longer holds. Apply that again, after the strong name.`);
      succeed(`Assembly '${path}' successfully re-signed`);
    },
  },
];
