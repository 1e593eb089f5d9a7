// Preloaded into sn. At the FAULT_AT-th call that changes the disk, it kills the process or fails with FAULT.
const fs = require("node:fs");

const { FAULT, FAULT_AT } = process.env;
let calls = 0;

for (const name of ["openSync", "writeFileSync", "fchmodSync", "fsyncSync", "renameSync", "linkSync", "mkdirSync"]) {
  const real = fs[name];
  fs[name] = (...args) => {
    const isReading = name === "openSync" && !String(args[1]).includes("w");
    if (isReading || ++calls !== Number(FAULT_AT)) return real(...args);
    fs.writeSync(3, "struck");
    if (name === "writeFileSync") real(args[0], args[1].subarray(0, args[1].length / 2));
    if (FAULT === "SIGKILL") process.kill(process.pid, FAULT);
    throw Object.assign(new Error(FAULT), { code: FAULT, syscall: name });
  };
}
