// Whether the runtime accepts the file that it found.
import { sameText } from "../base/text.js";
import type { App } from "./app.js";
import { type AssemblyFile, bitnessOf, type OtherFile } from "./assembly-file.js";
import type { Identity } from "./identity.js";
import { type Outcome, WARNING } from "./report.js";

export interface Verdict {
  readonly outcome: Outcome;
  /** What is wrong or worth knowing, as a sentence. */
  readonly step?: string;
  readonly cure?: string;
}

export interface Circumstances {
  readonly isInCache?: boolean;
  readonly isAskerSigned?: boolean;
}

export function judge(app: App, sought: Identity, file: AssemblyFile | OtherFile, given: Circumstances = {}): Verdict {
  if (!file.identity) return unloadable(file);
  return (
    imageFault(app, sought, file) ??
    nameFault(sought, file.identity, given) ??
    // The cache verifies a file when it is installed, and not again.
    (given.isInCache ? undefined : signatureFault(app, file)) ?? { outcome: "bound" }
  );
}

export function unloadable({ fault }: OtherFile): Verdict {
  return badImage(fault, "Replace it with the assembly.");
}

function badImage(step: string, cure: string): Verdict {
  return { outcome: "bad-image", step, cure };
}

function imageFault({ bitness }: App, sought: Identity, file: AssemblyFile): Verdict | undefined {
  if (file.isReferenceAssembly) {
    return badImage(
      "It is a reference assembly, which is for compilers and cannot run.",
      "Remove it. If the framework does not supply it, deploy the one from its package's lib folder, and not from ref.",
    );
  }
  if (bitness && (bitnessOf(file) ?? bitness) !== bitness) {
    const cure = "Deploy a build for that bitness or for AnyCPU, or change the program's PlatformTarget.";
    return badImage(`It is built for ${file.platform}, and the process is ${bitness}-bit.`, cure);
  }
  if (sameText(file.identity.name, sought.name)) return undefined;
  return badImage("The file is not named after the assembly in it.", "Remove it, or give it back its name.");
}

function nameFault(sought: Identity, found: Identity, { isAskerSigned }: Circumstances): Verdict | undefined {
  if (found.token !== sought.token) {
    const cure =
      found.token === null
        ? `Deploy the build that has the token ${sought.token}, or give this one that strong name: sn sign --add.`
        : "Deploy the build that is asked for, or build what asks for it against this one.";
    return { outcome: "token-mismatch", step: "The tokens differ.", cure: `No redirect can change a token. ${cure}` };
  }
  if (sought.token === null && isAskerSigned) {
    return {
      outcome: "token-mismatch",
      step: "A strong-named assembly cannot load one that has no strong name (0x80131044).",
      cure: "No redirect can help. Give it a strong name and mend the references to it: sn sign --add <folder> --key <pair>.",
    };
  }
  if (!sameText(found.culture, sought.culture)) {
    const cure = `No redirect can change a culture. Deploy the ${sought.culture} assembly there.`;
    return { outcome: "culture-mismatch", step: "The cultures differ.", cure };
  }
  if (sought.token === null || found.version === sought.version) return undefined;
  return { outcome: "version-mismatch", step: `Its version is not ${sought.version}.` };
}

function signatureFault(app: App, { state, isMarkedSigned, path }: AssemblyFile): Verdict | undefined {
  if (state === "valid" || state === "unsigned") return undefined;
  const fault = state.endsWith("-signed") ? `It is ${state}` : "Its signature does not verify";
  const noBypass =
    app.noBypass ?? (app.finder.isWithin(app.base, path) ? undefined : "there is no bypass outside the app's base");
  if (isMarkedSigned && !noBypass) {
    const step = `${WARNING}${fault}. It loads only by the bypass for files in the app's base, and would not in a web app.`;
    return { outcome: "bound", step };
  }
  return {
    outcome: "bad-signature",
    step: isMarkedSigned ? `${fault}, and ${noBypass}.` : `${fault}, so the runtime refuses it (0x80131045).`,
    cure: "No redirect can help. Its publisher must sign it: sn sign <path> --key <pair>. If that is not you, get a signed build, or take it over with sn sign --add --replace-key.",
  };
}
