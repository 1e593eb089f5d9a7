// The globs of --include or --exclude.
import type { PathRules } from "./file-tree.js";
import { matchesAll, type Part, parseGlob } from "./glob.js";
import { flatPath, type Location } from "./location.js";

/** An exclamation mark that is no part of a glob's syntax. */
const INTO_ARCHIVE = /(?<![[\\])!(?!\()|(?<=\.(?:nupkg|zip|vsix))!/gi;

interface Reading {
  readonly alternatives: readonly Part[][];
  subject(location: Location): string;
}

export class Filter {
  readonly #readings: readonly Reading[];

  /** A glob matches at any depth below the folder that was named, or the whole path, however either is spelled. */
  static async of(globs: readonly string[], withContents: boolean, { resolve }: PathRules): Promise<Filter> {
    const patterns = globs.flatMap((glob) => [...new Set([glob, glob.replace(INTO_ARCHIVE, "/")])]).filter(Boolean);
    const parse = async (texts: readonly string[], prefix = ""): Promise<Part[][]> => {
      const whole = texts.map((text) => `${prefix}${withSlashes(text).replace(/\/$/, "")}${withContents ? "/**" : ""}`);
      return (await Promise.all(whole.map((text) => parseGlob(text, true)))).flat();
    };
    const placed = patterns.filter((pattern) => /[^/\\][/\\:][^/\\]/.test(pattern)).map((pattern) => resolve(pattern));
    const readings: Reading[] = [
      { alternatives: await parse(patterns, "**/"), subject: ({ relativePath }) => relativePath },
      { alternatives: await parse(patterns), subject: flatPath },
      { alternatives: await parse(placed), subject: (location) => resolve(flatPath(location)) },
    ];
    return new Filter(readings.filter(({ alternatives }) => alternatives.length > 0));
  }

  private constructor(readings: readonly Reading[]) {
    this.#readings = readings;
  }

  get isAmbiguous(): boolean {
    return this.#parts().some(({ isAmbiguous }) => isAmbiguous);
  }

  /** Those of its parts that are names, since they stand in one of these paths. */
  literalsIn(paths: readonly string[]): string[] {
    const names = [...new Set(paths.flatMap((path) => withSlashes(path).split("/")))];
    return this.#parts().flatMap((part) => part.literalsAmong(names));
  }

  matches(location: Location, literals: ReadonlySet<string>): boolean {
    return this.#readings.some(({ alternatives, subject }) => {
      const names = withSlashes(subject(location)).split("/");
      return alternatives.some((parts) => matchesAll(parts, names, literals));
    });
  }

  #parts(): Part[] {
    return this.#readings.flatMap(({ alternatives }) => alternatives.flat());
  }
}

function withSlashes(path: string): string {
  return path.replaceAll("\\", "/").replace(/^\.\//, "");
}
