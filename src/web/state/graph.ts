// The references of one scope, as boxes and arrows.
import { type Bind, isFailure } from "../../binding/report.js";
import type { Scope } from "../worker/scopes.js";
import { splitPath, type Tone } from "./words.js";

/** Beyond this a picture says less than the list below it. */
const MAX_BOXES = 30;
const MAX_ARROWS = 16;
const MAX_NAME_LENGTH = 25;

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
  readonly boxesLeftOut: number;
  readonly arrowsLeftOut: number;
}

export function toneOf(bind: Bind, { kind }: Scope): Tone {
  if (!isFailure(bind)) return bind.outcome === "bound" ? "good" : "plain";
  return kind === "libraries" && bind.outcome === "not-found" ? "warn" : "bad";
}

export function failuresIn(scope: Scope): Bind[] {
  return scope.binds.filter((bind) => toneOf(bind, scope) === "bad");
}

/** The one with the most to tell. */
export function firstToShow(scopes: readonly Scope[]): Scope | undefined {
  const weight = ({ binds }: Scope): number => binds.filter(({ outcome }) => outcome !== "framework").length;
  return (
    scopes.find((one) => one.fault || failuresIn(one).length > 0) ?? scopes.toSorted((a, b) => weight(b) - weight(a))[0]
  );
}

export function simpleName(displayName: string): string {
  return displayName.replace(/, (Version|Culture|PublicKeyToken)=.*$/s, "");
}

/** The framework's assemblies would bury the rest, so they are drawn only where there is nothing else. */
export function graphOf(scope: Scope): Graph {
  const own = scope.binds.filter(({ outcome }) => outcome !== "framework");
  return graphOfBinds(own.length > 0 ? own : scope.binds, scope);
}

/** Where not all fits, failures and the way to them come first. */
function graphOfBinds(binds: readonly Bind[], scope: Scope): Graph {
  const idOf = ({ path, effective }: Bind): string => path ?? effective;
  const failing = binds.filter((bind) => toneOf(bind, scope) === "bad");
  const arrows = new Map<string, Arrow>();
  for (const bind of [...binds, ...failing]) {
    const to = idOf(bind);
    for (const from of bind.by) if (from !== to) arrows.set(`${from}\0${to}`, { from, to, tone: toneOf(bind, scope) });
  }
  const shortest = shortestWays([...arrows.values()]);
  const ids = new Set([
    ...failing.flatMap((bind) => [...bind.chain, idOf(bind), ...bind.by]),
    ...[...shortest, ...arrows.values()].flatMap(({ from, to }) => [from, to]),
  ]);
  const kept = new Set([...ids].slice(0, MAX_BOXES));
  const boxes = [...kept].map((id): Box => {
    const bind = failing.find((one) => idOf(one) === id) ?? binds.find((one) => idOf(one) === id);
    const name = shortName(bind?.path === null ? simpleName(id) : splitPath(id).name);
    if (!bind) return { id, name, detail: "", tone: "good" };
    const tone = toneOf(bind, scope);
    const version = /, Version=([\d.]+)/.exec(bind.effective)?.[1] ?? "";
    const details = { good: version, plain: "framework", warn: "not in this folder", bad: bind.outcome };
    return { id, name, detail: details[tone], tone };
  });
  const between = [...arrows.values()].filter(({ from, to }) => kept.has(from) && kept.has(to));
  const drawn = between.filter(
    (arrow) => between.length <= MAX_ARROWS || arrow.tone === "bad" || shortest.includes(arrow),
  );
  return { boxes, arrows: drawn, boxesLeftOut: ids.size - kept.size, arrowsLeftOut: arrows.size - drawn.length };
}

/** One arrow to each box, nearest to the top first. */
function shortestWays(arrows: readonly Arrow[]): Arrow[] {
  const leaving = new Map<string, Arrow[]>();
  for (const arrow of arrows) leaving.set(arrow.from, [...(leaving.get(arrow.from) ?? []), arrow]);
  const targets = new Set(arrows.map(({ to }) => to));
  const tops = [...leaving.keys()].filter((id) => !targets.has(id));
  const ways = new Map<string, Arrow>();
  // Assemblies in a circle have no top.
  for (const starts of [tops, [...leaving.keys()]]) {
    const queue = new Set(starts);
    for (const id of queue) {
      for (const arrow of leaving.get(id) ?? []) {
        if (!ways.has(arrow.to)) ways.set(arrow.to, arrow);
        queue.add(arrow.to);
      }
    }
  }
  return [...ways.values()];
}

/** Long names differ at their ends. */
function shortName(name: string): string {
  if (name.length <= MAX_NAME_LENGTH) return name;
  const stem = name.replace(/\.dll$/i, "");
  const parts = stem.split(".");
  return stem.length > MAX_NAME_LENGTH && parts.length > 2 ? `…${parts.slice(-2).join(".")}` : stem;
}
