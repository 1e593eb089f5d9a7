import { withFile } from "../../node/file-source.js";
import { identityKey, readNamedAssembly } from "../../strong-name/assembly.js";
import { readEnhancedName } from "../../strong-name/enhanced-name.js";
import { writeOutput } from "../keys.js";
import { print } from "../output.js";
import { failedTo } from "./failure-lines.js";
import { keyLines, tokenLine } from "./layouts.js";
import type { ClassicOption } from "./option.js";

const BAD_ASSEMBLY_KEY = failedTo("read token from assembly");

function showToken(name: string, withKeys: boolean): ClassicOption {
  return {
    name,
    usage: "<assembly>",
    summary: withKeys ? "Show an assembly's public key and token" : "Show an assembly's token, without verifying it",
    arity: [1, 1],
    failure: BAD_ASSEMBLY_KEY,
    run: ({ args: [path] }) =>
      withFile(path, (source) => {
        const assembly = readNamedAssembly(source);
        const key = identityKey(assembly);
        if (withKeys) {
          const enhanced = readEnhancedName(assembly.metadata);
          if (enhanced)
            print(...keyLines("Identity public key", key), ...keyLines("Signature public key", enhanced.signatureKey));
          else print(...keyLines("Public key", key));
        }
        print(tokenLine(key));
      }),
  };
}

export const IDENTITY_OPTIONS: readonly ClassicOption[] = [
  {
    name: "e",
    usage: "<assembly> <out>",
    summary: "Write an assembly's public key",
    arity: [2, 2],
    failure: BAD_ASSEMBLY_KEY,
    async run({ args: [path, out], succeed }) {
      const key = await withFile(path, (source) => identityKey(readNamedAssembly(source)));
      await writeOutput(out, key.toBytes(), { inputs: [path] });
      succeed(`Public key extracted to ${out}`);
    },
  },
  showToken("T", false),
  showToken("Tp", true),
];
