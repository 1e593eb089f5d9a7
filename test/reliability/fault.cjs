// Preloaded into sn. At the FAULT_AT-th call that changes the disk, it kills the process or fails with FAULT.
const fs = require("node:fs");

const { FAULT, FAULT_AT } = process.env;
let calls = 0;

function strike(name) {
  fs.writeSync(3, "struck");
  if (FAULT === "SIGKILL") process.kill(process.pid, FAULT);
  return Object.assign(new Error(FAULT), { code: FAULT, syscall: name });
}

const isDue = () => ++calls === Number(FAULT_AT);

for (const name of ["openSync", "writeFileSync", "fchmodSync", "fsyncSync", "renameSync", "linkSync", "mkdirSync"]) {
  const real = fs[name];
  fs[name] = (...args) => {
    const isReading = name === "openSync" && !String(args[1]).includes("w");
    if (isReading || !isDue()) return real(...args);
    if (name === "writeFileSync") real(args[0], args[1].subarray(0, args[1].length / 2));
    throw strike(name);
  };
}

const { fsync } = fs;
fs.fsync = (descriptor, done) => (isDue() ? setImmediate(done, strike("fsync")) : fsync(descriptor, done));
