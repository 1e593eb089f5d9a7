// The entry for a command line that starts with an option.
import { finish } from "../finish.js";
import { runClassic } from "./run.js";

finish(runClassic(process.argv.slice(2)));
