// `sn bind`, on any tree of files.
import type { FileTree } from "../sets/file-tree.js";
import type { Finding } from "../strong-name/findings.js";
import { type App, type BindRequest, configured, openHost } from "./app.js";
import { AssemblyFiles } from "./assembly-file.js";
import { readXml } from "./config.js";
import { newConfig, withRedirects } from "./config-edit.js";
import { Finder } from "./finder.js";
import { displayName, familyOf, parseDisplayName } from "./identity.js";
import { type Mend, mendsFor } from "./redirects.js";
import { type Bind, type BindReport, isFailure, WARNING } from "./report.js";
import { type Reached, walk } from "./walk.js";
import { XmlFile } from "./xml-file.js";

/** A redirect can lead to a file that needs one in turn, but hardly ever more than once. */
const MAX_ROUNDS = 8;

export interface Explanation {
  readonly report: BindReport;
  /** Undefined if no redirect would help. Nothing is written: that is the caller's choice. */
  readonly fix?: { readonly path: string; readonly bytes: Uint8Array; readonly report: BindReport };
}

/** Several questions about one tree may share `files`, so that each file is read once. */
export async function explainBinding(
  tree: FileTree,
  request: BindRequest,
  files = new AssemblyFiles(tree),
): Promise<Explanation> {
  const loadedByName = (request.references ?? []).map(parseDisplayName);
  const host = await openHost(new Finder(tree), files, request);
  const path = host.configPath;
  const survey = async (config: XmlFile | undefined): Promise<{ app: App; binds: Reached[] }> => {
    const app = await configured(host, config);
    return { app, binds: await walk(app, loadedByName) };
  };

  const before = await survey(tree.has(path) ? await readXml(tree, path) : undefined);
  const written = new Map<string, Mend>();
  let after = before;
  let bytes: Uint8Array | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const mends = mendsFor(after.app, after.binds);
    if (mends.length === 0) break;
    for (const mend of mends) written.set(`${familyOf(mend.redirect)} ${mend.redirect.oldVersion.split("-")[0]}`, mend);
    bytes = withRedirects(after.app.configFile ?? newConfig(path), mends);
    after = await survey(new XmlFile(path, bytes));
  }

  const mends = [...written.values()];
  const reportOn = ({ app, binds }: typeof before): BindReport => ({
    schemaVersion: 1,
    ok: !binds.some(isFailure),
    config: path,
    binds: binds.map(reported),
    redirects: mends.map(({ redirect }) => redirect),
    notes: [...app.notes, ...mends.flatMap(downgradeNote)],
  });
  return { report: reportOn(before), fix: bytes && { path, bytes, report: reportOn(after) } };
}

function reported({ requested, by, chain, decision, outcome, path, steps, cure }: Reached): Bind {
  const effective = decision ? displayName(decision.effective) : requested;
  return { requested, by: [...by], chain, effective, outcome, path: path ?? null, steps, cure: cure ?? null };
}

function downgradeNote({ redirect: { name, newVersion }, downFrom }: Mend): Finding[] {
  const message = `${WARNING}the redirect sends ${name} down from ${downFrom} to ${newVersion}, which may lack members that are used. To deploy ${downFrom} is safer.`;
  return downFrom ? [{ code: "downgrade", message }] : [];
}
