// Runs the built command on paths that cannot work, or only just can. Its sandbox fails on a stack trace.
import { expect } from "vitest";

const LINES = [
  (path) => ["verify", path, "--format", "sarif"],
  (path) => ["verify", `@${path}`],
  (path) => ["verify", "app.dll", "--include", path, "--exclude", path],
  (path) => ["sign", "app.dll", "--key", "key.snk", "--out", path],
  (path) => ["-R", path, path],
  (path) => ["-p", "key.snk", path],
];

export function expectAnswersFor(box, path) {
  for (const line of LINES) {
    const { status, stdout, stderr } = box.sn(...line(path));
    expect([0, 1, 2], line(path).join(" ")).toContain(status);
    expect(stdout + stderr).not.toBe("");
  }
  if (path !== "") expect([0, 1]).toContain(box.snWith({ env: { SN_HOME: path } }, "-i", "key.snk", "a").status);
}
