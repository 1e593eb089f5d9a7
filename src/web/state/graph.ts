// The references of one scope, as boxes and arrows.
import { type Bind, isFailure } from "../../binding/report.js";
import type { Scope } from "../worker/scopes.js";
import { splitPath, type Tone } from "./words.js";

/** Beyond this a picture says less than the list below it. */
const MAX_BOXES = 40;
/** The framework's assemblies are drawn only where they would not bury the rest. */
const MAX_BOXES_WITH_FRAMEWORK = 8;

export interface Box {
  readonly id: string;
  readonly name: string;
  readonly detail: string;
  readonly tone: Tone;
}

export interface Arrow {
  readonly from: string;
  readonly to: string;
  readonly tone: Tone;
}

export interface Graph {
  readonly boxes: readonly Box[];
  readonly arrows: readonly Arrow[];
  readonly leftOut: number;
}

export function toneOf(bind: Bind, { kind }: Scope): Tone {
  if (!isFailure(bind)) return bind.outcome === "bound" ? "good" : "plain";
  return kind === "libraries" && bind.outcome === "not-found" ? "warn" : "bad";
}

export function failuresIn(scope: Scope): Bind[] {
  return scope.binds.filter((bind) => toneOf(bind, scope) === "bad");
}

export function simpleName(displayName: string): string {
  return displayName.replace(/, (Version|Culture|PublicKeyToken)=.*$/s, "");
}

export function graphOf(scope: Scope): Graph {
  const whole = graphOfBinds(scope.binds, scope);
  if (whole.boxes.length <= MAX_BOXES_WITH_FRAMEWORK) return whole;
  const own = scope.binds.filter(({ outcome }) => outcome !== "framework");
  return own.length > 0 || whole.boxes.length > MAX_BOXES ? graphOfBinds(own, scope) : whole;
}

/** Where not all fits, failures and the way to them come first. */
function graphOfBinds(binds: readonly Bind[], scope: Scope): Graph {
  const idOf = ({ path, effective }: Bind): string => path ?? effective;
  const failing = binds.filter((bind) => toneOf(bind, scope) === "bad");
  const ids = new Set([...failing, ...binds].flatMap((bind) => [...bind.chain, idOf(bind), ...bind.by]));
  const kept = new Set([...ids].slice(0, MAX_BOXES));
  const boxes = [...kept].map((id): Box => {
    const bind = failing.find((one) => idOf(one) === id) ?? binds.find((one) => idOf(one) === id);
    if (!bind) return { id, name: splitPath(id).name, detail: "", tone: "good" };
    const tone = toneOf(bind, scope);
    const version = /, Version=([\d.]+)/.exec(bind.effective)?.[1] ?? "";
    const details = { good: version, plain: "framework", warn: "not in the set", bad: bind.outcome };
    return { id, name: bind.path === null ? simpleName(id) : splitPath(id).name, detail: details[tone], tone };
  });
  const arrows = new Map<string, Arrow>();
  for (const bind of [...binds, ...failing]) {
    const to = idOf(bind);
    for (const from of bind.by)
      if (from !== to && kept.has(from) && kept.has(to))
        arrows.set(`${from}\0${to}`, { from, to, tone: toneOf(bind, scope) });
  }
  return { boxes, arrows: [...arrows.values()], leftOut: ids.size - kept.size };
}
