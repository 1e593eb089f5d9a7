// The Nodes that sn runs on are those that can require an ES module. On any other, the task tries the local tool.
if (process.features.require_module) require("./bin/sn.cjs");
else process.exit(126);
