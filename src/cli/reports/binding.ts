// The reports of `sn bind`.
import { printable } from "../../base/printable.js";
import { counted } from "../../base/text.js";
import { type Bind, type BindReport, isFailure, redirectText, warningsOf } from "../../binding/report.js";
import type { Line } from "../output.js";
import type { Checks } from "./ci.js";
import { labelled, SHORT_LIST } from "./layout.js";

export interface BindCall {
  readonly verbose: boolean;
  /** The report's redirects have been written. */
  readonly isFixed: boolean;
}

export function bindingLines(report: BindReport, call: BindCall): Line[] {
  const { binds, redirects, notes, config, ok } = report;
  const shown = call.verbose ? binds : binds.filter(isFailure);
  const heading = `${call.isFixed ? "Wrote" : "sn bind --fix would write"} to ${config}:`;
  return [
    ...shown.flatMap((bind) => explanation(bind, call.verbose)),
    ...(redirects.length > 0 ? [heading, ...redirects.map((redirect) => `    ${redirectText(redirect)}`), ""] : []),
    ...notes.map(({ message }): Line => ({ style: "warning", text: message })),
    { style: ok ? "good" : "bad", text: verdict(report, call) },
  ];
}

export function bindingChecks(report: BindReport, call: BindCall): Checks {
  const written = (call.isFixed ? report.redirects : []).map((redirect) => ({
    code: "redirect-written",
    message: `Wrote to ${report.config}: ${redirectText(redirect)}.`,
  }));
  return {
    tool: "sn bind",
    items: report.binds.map((bind) => {
      const { requested, by, path, outcome, steps, cure } = bind;
      const message = [`${requested} cannot be loaded.`, ...steps, cure].join(" ");
      return {
        name: requested,
        path: by[0] ?? path ?? report.config,
        problems: isFailure(bind) ? [{ code: outcome, message }] : [],
        notes: warningsOf(bind).map((warning) => ({ code: "bypass", message: `${path}: ${warning}` })),
      };
    }),
    problems: [],
    notes: [...written, ...report.notes],
    verdict: verdict(report, call),
  };
}

/** The framework's assemblies would bury the rest, so only --verbose draws them. */
export function mermaidLines({ binds }: BindReport, { verbose }: BindCall): string[] {
  const ids = new Map<string, string>();
  const node = (label: string): string => {
    if (!ids.has(label)) ids.set(label, `n${ids.size}`);
    return ids.get(label) as string;
  };
  const edges = new Map<string, boolean>();
  for (const bind of binds) {
    const askers = bind.by.map(node);
    if (bind.outcome === "framework" && !verbose) continue;
    const target = node(bind.path ?? bind.effective);
    const arrow = isFailure(bind) ? `-->|${bind.outcome}|` : "-->";
    // The root itself is asked for by nobody.
    for (const asker of askers.length > 0 || !isFailure(bind) ? askers : [target])
      edges.set(`${asker} ${arrow} ${target}`, isFailure(bind));
  }
  const failing = [...edges.values()].flatMap((fails, index) => (fails ? [index] : []));
  const text = (label: string): string =>
    printable(label).replace(/[^\p{L}\d .,=/-]/gu, (character) => `#${character.codePointAt(0)};`);
  const body = [
    ...[...ids].map(([label, id]) => `${id}["${text(label)}"]`),
    ...edges.keys(),
    ...(failing.length > 0 ? [`linkStyle ${failing.join(",")} stroke:red,stroke-width:3px`] : []),
  ];
  return ["flowchart LR", ...body.map((line) => `  ${line}`)];
}

function explanation(bind: Bind, verbose: boolean): Line[] {
  const { outcome, requested, by, chain, steps, cure } = bind;
  const others = by.slice(1, verbose ? undefined : SHORT_LIST);
  const hidden = by.length - 1 - others.length;
  const askers = [chain.join(" -> "), ...others, ...(hidden > 0 ? [`and ${hidden} more, which --verbose lists`] : [])];
  const rows = labelled([
    ["Asked by", by.length > 0 ? askers : undefined],
    ["Steps", steps],
    ["Cure", cure ?? undefined],
  ]);
  return [
    { style: isFailure(bind) ? "bad" : "good", text: `${outcome}  ${requested}` },
    ...rows.map((row) => `    ${row}`),
    "",
  ];
}

function verdict({ binds, ok }: BindReport, { verbose }: BindCall): string {
  const count = (test: (bind: Bind) => boolean): number => binds.filter(test).length;
  if (!ok) return `Failed. ${count(isFailure)} of ${counted(binds.length, "reference")} cannot be loaded.`;
  const [framework, warned] = [
    count(({ outcome }) => outcome === "framework"),
    count((bind) => warningsOf(bind).length > 0),
  ];
  const warning = warned > 0 && !verbose ? ` ${counted(warned, "warning")}, which --verbose shows.` : "";
  return `Passed. ${counted(binds.length, "reference")}: ${binds.length - framework} bound, ${framework} in the framework.${warning}`;
}
