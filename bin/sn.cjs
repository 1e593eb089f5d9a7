#!/usr/bin/env node
// Most of a short run goes on loading code. So sn.exe's options and Microsoft's other tools have bundles of their own,
// and each comes with the bytecode that the build's Node made from it. Any other Node just compiles the source.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const folder = join(__dirname, "../dist/cli");
const first = process.argv[2] ?? "";
const bundle = /^[-/]/.test(first) ? "classic" : /^(al|gacutil|tlbimp)$/.test(first) ? "tools" : "main";
const filename = `${folder}/${bundle}.js`;
const cachePath = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;
const cachedData = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });

script.runInThisContext()(require, filename, folder);
module.exports = { script, cachePath };
