import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { isatty } from "node:tty";
import { printable } from "../base/printable.js";
import { linesOf } from "../base/text.js";
import { passwordNeeded } from "../keys/forms/password.js";
import { readTextFile } from "../node/small-file.js";

export async function findPassword(keyName: string, passwordFile: string | undefined): Promise<string> {
  if (passwordFile !== undefined) return linesOf(readTextFile(passwordFile))[0] ?? "";
  if (process.env.SN_PASSWORD !== undefined) return process.env.SN_PASSWORD;
  // A prompt in a pipeline would wait for ever.
  if (isatty(0) && isatty(2)) return prompt(`Password for ${printable(keyName)}: `);
  throw passwordNeeded("There is no terminal to ask on: use --password-file FILE, or set SN_PASSWORD.");
}

function prompt(question: string): Promise<string> {
  const noEcho = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input: process.stdin, output: noEcho, terminal: true, historySize: 0 });
  process.stderr.write(question);
  return new Promise((resolve) => {
    reader.once("line", (line) => {
      resolve(line);
      reader.close();
    });
    reader.once("SIGINT", () => {
      reader.removeAllListeners("close").close();
      process.kill(process.pid, "SIGINT");
    });
    reader.once("close", () => {
      process.stderr.write("\n");
      resolve("");
    });
  });
}
