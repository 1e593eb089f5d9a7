// Windows programs under Wine: the Windows build of Node, and through it the command.
import { spawnSync } from "node:child_process";
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { ROOT, SN } from "./paths.js";
import { run } from "./tools.js";

/** Node 24 does not start in Wine 8. */
export const WINDOWS_NODES = ["22.22.0", "20.20.2"];

const onZ = (path) => `Z:${path.replaceAll("/", "\\")}`;

function windowsNode(version) {
  const folder = join(ROOT, ".cache", `node-win-x64-${version}`);
  if (!existsSync(folder)) {
    mkdirSync(join(ROOT, ".cache"), { recursive: true });
    const cwd = mkdtempSync(`${folder}-`);
    run("tar", ["-xzf", run("npm", ["pack", "--silent", `node-win-x64@${version}`], { cwd }).trim()], { cwd });
    renameSync(join(cwd, "package/bin"), folder);
    rmSync(cwd, { recursive: true });
  }
  return onZ(join(folder, "node.exe"));
}

/** Gives a file of tests one Wine prefix, and a function that moves a sandbox onto its drive S:. */
export function useWine() {
  let scratch = "";
  /** Through files, because Windows Node cannot write to a Unix pipe, and Wine's services would hold one open. */
  function start(command, args, { env, ...options } = {}) {
    const outputs = ["stdout", "stderr"].map((name) => join(scratch, name));
    const descriptors = outputs.map((path) => openSync(path, "w"));
    const own = { WINEPREFIX: join(scratch, "prefix"), WINEDEBUG: "-all", WINEDLLOVERRIDES: "mshtml,winedbg.exe=d" };
    const { status, error } = spawnSync(command, args, {
      cwd: scratch,
      ...options,
      env: { PATH: process.env.PATH, HOME: scratch, LC_ALL: "C.UTF-8", ...own, ...env },
      stdio: ["ignore", ...descriptors],
      timeout: 180_000,
    });
    descriptors.forEach(closeSync);
    if (error) throw new Error(`Cannot run ${command}; .ci/run shows how to install it. ${error}`);
    const [stdout, stderr] = outputs.map((path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n"));
    return { status, stdout, stderr };
  }

  beforeAll(() => {
    scratch = mkdtempSync(join(tmpdir(), "sn-wine-"));
    mkdirSync(join(scratch, "prefix"));
    start("wineserver", ["--persistent"]);
    // A new prefix says that it is Windows 7, which Node refuses.
    expect(start("wine", ["winecfg", "-v", "win10"], { env: { WINEDLLOVERRIDES: "mscoree,mshtml=d" } }).status).toBe(0);
  });
  afterAll(() => {
    for (const flag of ["--kill", "--wait"]) start("wineserver", [flag]);
    rmSync(scratch, { recursive: true, force: true });
  });

  return (box, { version = WINDOWS_NODES[0], folder = "" } = {}) => {
    const drive = join(scratch, "prefix/dosdevices/s:");
    rmSync(drive, { force: true });
    symlinkSync(box.folder, drive);
    const cwd = box.path(folder);
    return Object.assign(box, {
      wine: (...args) => start("wine", args, { cwd }),
      /** Wine is started afresh, since a desktop that has no display does not get one later. */
      wineOnDisplay(...args) {
        for (const flag of ["--kill", "--wait"]) start("wineserver", [flag]);
        return start("xvfb-run", ["--auto-servernum", "wine", ...args], { cwd });
      },
      /** cmd.exe keeps the file `holding` open meanwhile, as a build tool would. `preload` is a script to run first. */
      snWith({ preload, env, holding }, ...args) {
        const node = preload ? ["--require", onZ(join(box.home, "../preload.cjs"))] : [];
        if (preload) writeFileSync(join(box.home, "../preload.cjs"), preload);
        const line = [windowsNode(version), ...node, onZ(SN), ...args];
        if (holding)
          box.write(join(folder, "hold.cmd"), `@${line.map((word) => `"${word}"`).join(" ")} < "${holding}"\r\n`);
        const result = start("wine", holding ? ["cmd", "/c", "hold.cmd"] : line, {
          cwd,
          env: { SN_HOME: onZ(box.home), ...env },
        });
        expect(result.stderr, args.join(" ")).not.toMatch(/\n\s+at |unexpected error/);
        return result;
      },
      nodeExe: windowsNode(version),
    });
  };
}
