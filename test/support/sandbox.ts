import { spawn, spawnSync } from "node:child_process";
import {
  chmodSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { fixture, keyBytes } from "./fixtures.js";
import { ROOT, SN } from "./paths.js";

const NOBODY = 65534;

export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "sn-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A folder of the given files, with its own stores, in which to run the built command. */
export function sandbox(files = {}) {
  const folder = scratchFolder();
  const home = join(scratchFolder(), "home");
  const path = (name) => join(folder, name);
  const settings = (options) => ({
    cwd: folder,
    ...options,
    env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, SN_HOME: home, ...options.env },
  });
  const box = {
    folder,
    home,
    path,
    read: (name) => readFileSync(path(name)),
    list: (name = "") => readdirSync(path(name)).sort(),
    mode: (name) => statSync(path(name)).mode & 0o777,
    write(name, content) {
      mkdirSync(dirname(path(name)), { recursive: true });
      writeFileSync(path(name), content);
    },
    sn: (...args) => box.snWith({}, ...args),
    snWith({ command = SN, node = [], ...options }, ...args) {
      const limits = { encoding: "utf8", maxBuffer: 2 ** 30 };
      const { status, stdout, stderr } = spawnSync(process.execPath, [...node, command, ...args], {
        ...limits,
        ...settings(options),
      });
      expect(stderr).not.toMatch(/\n\s+at |unexpected error/);
      return { status, stdout: stdout.replaceAll("\r\n", "\n"), stderr };
    },
    /** For a step that only prepares a test. */
    ok(...args) {
      const result = box.sn(...args);
      expect(result, `${args.join(" ")}\n${result.stdout.slice(-999)}${result.stderr}`).toMatchObject({ status: 0 });
      return result.stdout;
    },
    /** A verb's report. */
    json(...args) {
      const { status, stdout, stderr } = box.sn(...args, "--format", "json");
      expect(stderr).toBe("");
      const report = JSON.parse(stdout);
      if ("ok" in report) expect(status).toBe(report.ok ? 0 : 1);
      return report;
    },
    start(args, options = {}) {
      const child = spawn(process.execPath, [SN, ...args], { stdio: "ignore", ...settings(options) });
      return {
        child,
        ended: new Promise((resolve) => child.on("close", (status, signal) => resolve(status ?? signal))),
      };
    },
    snUnprivileged: (...args) => box.snUnprivilegedIn([], ...args),
    /** Root may write anywhere, so there the command runs as another user, from a copy that this user can read. */
    snUnprivilegedIn(groups, ...args) {
      if (process.getuid() !== 0) return box.sn(...args);
      const copy = scratchFolder();
      for (const part of ["bin", "dist/cli", "node_modules/commander"])
        cpSync(join(ROOT, part), join(copy, part), { recursive: true });
      chmodSync(copy, 0o755);
      const become = `process.setgroups([${groups}]); process.setgid(${NOBODY}); process.setuid(${NOBODY});`;
      writeFileSync(join(copy, "become.cjs"), become);
      return box.snWith({ command: join(copy, "bin/sn.cjs"), node: ["--require", join(copy, "become.cjs")] }, ...args);
    },
  };
  for (const [name, content] of Object.entries(files)) box.write(name, content);
  return box;
}

const keyFiles = () => ({
  "key.snk": keyBytes(),
  "key.pub": fixture("test-1024.pub"),
  "other.snk": keyBytes("other-1024"),
});

/** The usual start: app.dll, its pair key.snk and public key key.pub, and an unrelated pair. */
export function signingSandbox(assembly = "delay-signed.dll", files = {}) {
  return sandbox({
    "app.dll": typeof assembly === "string" ? fixture(assembly) : assembly,
    ...keyFiles(),
    ...files,
  });
}

/** app.dll is signed, and has a module and a linked text file. */
export function multiFileSandbox(files = {}) {
  const members = ["member.netmodule", "notes.txt"].map((name) => [name, fixture(name)]);
  return signingSandbox("multi-file.dll", { ...Object.fromEntries(members), ...files });
}

export const PROGRAM = ["App.exe", "Library.dll", "de/Library.resources.dll"];

/** The unsigned program, with key.snk, key.pub and other.snk. */
export function programSandbox(files = {}) {
  return sandbox({
    ...Object.fromEntries(PROGRAM.map((name) => [name, fixture(`program/${name}`)])),
    ...keyFiles(),
    ...files,
  });
}

/** The codes of a report's problems by path. Those of the set as a whole have an empty path. */
export function verdicts({ files, problems }) {
  const entries = [...files, ...(problems.length > 0 ? [{ path: "", problems }] : [])];
  return Object.fromEntries(entries.map((entry) => [entry.path, entry.problems.map(({ code }) => code)]));
}

export const success = (...lines) => ({ status: 0, stdout: lines.map((line) => `${line}\n`).join(""), stderr: "" });

export const failure = (line, explanation) => ({
  status: 1,
  stdout: typeof line === "string" ? `${line}\n` : expect.stringMatching(line),
  stderr: expect.stringMatching(explanation),
});
