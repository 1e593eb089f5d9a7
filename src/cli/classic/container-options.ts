import { about } from "../../base/errors.js";
import { CONTAINER } from "../../node/key-sources.js";
import { cleanUpOnInterrupt } from "../interrupts.js";
import { print } from "../output.js";
import { failedTo } from "./failure-lines.js";
import { type ClassicOption, yesOrNo } from "./option.js";

export const CONTAINER_OPTIONS: readonly ClassicOption[] = [
  {
    name: "i",
    usage: "<pair> <container>",
    summary: "Install a pair into a new container",
    arity: [2, 2],
    failure: failedTo("install key pair"),
    async run({ args: [source, name], keys, succeed }) {
      const pair = await keys.pair(source);
      const { installContainer } = await import("../../node/stores/containers.js");
      cleanUpOnInterrupt();
      await about(CONTAINER + name, () => installContainer(name, pair));
      succeed(`Key pair installed into '${name}'`);
    },
  },
  {
    name: "d",
    usage: "<container>",
    summary: "Delete a container",
    arity: [1, 1],
    failure: (error, { args: [name] }) => failedTo(`delete container '${name}'`)(error),
    async run({ args: [name], succeed }) {
      const { deleteContainer } = await import("../../node/stores/containers.js");
      await about(CONTAINER + name, () => deleteContainer(name));
      succeed(`Container '${name}' deleted`);
    },
  },
  {
    name: "m",
    usage: "[y|n]",
    summary: "Use machine (y) or user (n) containers, or show which",
    arity: [0, 1],
    failure: failedTo("set the scope of key containers"),
    async run({ args, succeed }) {
      const { changeSettings, readSettings } = await import("../../node/stores/settings.js");
      const useMachine = yesOrNo("m", args);
      if (useMachine !== undefined) await changeSettings({ containers: useMachine ? "machine" : "user" });
      (useMachine === undefined ? print : succeed)(`Key containers are ${readSettings().containers} based`);
    },
  },
];
