// What adding and removing Authenticode signatures have in common: both would spoil the hash of a member file.
import { isModule, memberNames } from "../strong-name/member-files.js";
import type { Outcome } from "../strong-name/outcome.js";
import { type Change, type ChangeReport, changeSet, type Destination, type JobOptions } from "./change-set.js";
import { type FileSet, findInputs } from "./file-set.js";
import { type SetFile, siblingLocation, surveyInputs } from "./walk.js";

const MEMBER: Outcome = {
  action: "skipped",
  notes: [
    {
      code: "member-file",
      message:
        "It is a member of a multi-file assembly, which holds its hash. First change it alone with --force, then run sn sign --rehash on the assembly.",
    },
  ],
};

export async function changeAllButMembers(
  set: FileSet,
  destination: Destination,
  options: JobOptions & { readonly force?: boolean },
  { apply, applyToPackage }: Pick<Change, "apply" | "applyToPackage">,
): Promise<ChangeReport> {
  // A single-file app is signed as the PE file that it is, which covers all in it.
  const { selection, inputs } = await findInputs(set, options, { bundles: false });
  const walk = { platform: set, selection, signal: options.signal };
  const members = new Set<string>();
  const pathOf = (file: SetFile, name = file.name): string => siblingLocation(file, name).toLowerCase();
  await surveyInputs(inputs, walk, (file) => {
    for (const member of memberNames(file.source)) members.add(pathOf(file, member));
    if (isModule(file.source)) members.add(pathOf(file));
  });
  // With --force, a member is changed only if it was named, so that forcing a whole folder breaks no strong name.
  const isSpared = (file: SetFile): boolean => members.has(pathOf(file)) && !(options.force && file.isNamed);
  const nothingMatched = "There is no PE file that may be changed. Check the paths, and why any file was left alone.";
  return changeSet(
    inputs,
    {
      ...walk,
      destination,
      nothingMatched,
      applyToPackage,
      apply: async (file, dryRun) => (isSpared(file) ? MEMBER : apply(file, dryRun)),
    },
    options,
  );
}
