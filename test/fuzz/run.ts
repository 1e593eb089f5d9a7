// `npm run fuzz [-- inputs [first]]`: a long run. It lists each kind of find once, and exits 1 if there is any.
import { outcomeOf, TARGETS } from "./targets.js";

const [inputs = 1_000_000, first = 0] = process.argv.slice(2).map(Number);
const finds = new Set();
const MAX_MILLISECONDS = 30_000;
const MAX_MEBIBYTES = 1024;

for (const [name, { share }] of Object.entries(TARGETS)) {
  const outcomes = {};
  let slowest = { milliseconds: 0 };
  for (let number = first; number < first + (inputs * share) / 1000; number++) {
    const start = performance.now();
    const outcome = await outcomeOf(name, number).catch(noteFind);
    const milliseconds = Math.round(performance.now() - start);
    if (milliseconds > slowest.milliseconds) slowest = { number, milliseconds };
    if (milliseconds > MAX_MILLISECONDS) noteFind({ message: `${name} ${number}`, cause: new Error("too slow") });
    if (mebibytes() > MAX_MEBIBYTES) throw new Error(`${name} ${number} took too much memory`);
    outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  }
  console.log(name, JSON.stringify(outcomes), "slowest:", slowest);
}
console.log(`${finds.size} kinds of find. Peak memory: ${mebibytes()} MiB.`);
process.exitCode = finds.size > 0 ? 1 : 0;

function mebibytes() {
  return Math.round(process.resourceUsage().maxRSS / 1024);
}

function noteFind({ message, cause }) {
  const kind = cause?.stack?.split("\n").slice(0, 4).join("\n");
  if (!finds.has(kind?.replace(/\d+/g, ""))) console.log(`FIND ${message}\n${kind}`);
  finds.add(kind?.replace(/\d+/g, ""));
  return "find";
}
