// On Linux, maxRSS starts at the size of the parent process; VmHWM is this process's own peak.
const { existsSync, readFileSync } = require("node:fs");

process.on("exit", () => {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  console.log(status.match(/VmHWM:\s*(\d+)/)?.[1] ?? String(process.resourceUsage().maxRSS));
});
