// What the rules share while libraries are converted.
import { malformed } from "../../base/errors.js";
import { MAX_DEPTH } from "../../metadata/members.js";
import type { Warn } from "../messages.js";
import type { ConversionOptions } from "../options.js";

/** Wine's mshtml becomes about a twentieth of this. Each derived interface and each class repeats its members. */
const MAX_MEMBERS = 4_000_000;

type Rule<Subject, Result> = (conversion: Conversion, subject: Subject) => Result;

export class Conversion {
  readonly options: ConversionOptions;
  readonly warn: Warn;
  readonly #results = new Map<unknown, Map<unknown, unknown>>();
  #depth = 0;
  #members = 0;

  constructor(options: ConversionOptions, warn: Warn) {
    this.options = options;
    this.warn = warn;
  }

  /** Applies a rule to each subject once, so that it warns once. A subject that needs itself ends at the depth limit. */
  once<Subject, Result>(rule: Rule<Subject, Result>, subject: Subject): Result {
    const results = this.#results.get(rule) ?? new Map<unknown, unknown>();
    this.#results.set(rule, results);
    if (results.has(subject)) return results.get(subject) as Result;
    if (++this.#depth > MAX_DEPTH) throw circular();
    const result = rule(this, subject);
    this.#depth--;
    results.set(subject, result);
    return result;
  }

  /** Methods, parameters and fields that the output will have. */
  count(members: number): void {
    this.#members += members;
    if (this.#members > MAX_MEMBERS)
      throw malformed(`It would become more than ${MAX_MEMBERS} members and parameters.`);
  }
}

export function circular(): Error {
  return malformed(`One of its types is defined by itself, or through more than ${MAX_DEPTH} others.`);
}
