// All that the user has given: the files, a key and roots.
import { useRef, useState } from "preact/hooks";
import { isCheckedByName } from "../../sets/selection.js";
import type { Dropped } from "../worker/dropped-set.js";
import type { KeyRequest, RootFile } from "../worker/keys.js";
import type { Drop, ReadDrop } from "./read-drop.js";
import { messageOf, runJob } from "./run-job.js";
import type { Job } from "./use-job.js";

export interface DroppedSet extends Drop {
  /** Dropped by themselves, but not checked. */
  readonly setAside: readonly string[];
  /** Those among them that are certificates. */
  readonly certificates: readonly string[];
}

export interface Roots extends RootFile {
  readonly isForTime: boolean;
}

export interface Inputs {
  readonly set: DroppedSet | undefined;
  readonly key: KeyRequest | undefined;
  readonly roots: readonly Roots[];
  readonly intake: Job;
  takeAnything(read: ReadDrop): void;
  takeKey(read: ReadDrop): void;
  takeRoots(read: ReadDrop): void;
  setSet(set: DroppedSet | undefined): void;
  setKey(key: KeyRequest | undefined): void;
  setRoots(roots: readonly Roots[]): void;
}

export function useInputs(): Inputs {
  const [set, setSet] = useState<DroppedSet>();
  const [key, setKey] = useState<KeyRequest>();
  const [roots, setRoots] = useState<readonly Roots[]>([]);
  const { intake, taking } = useIntake();

  const addKey = ([file, ...others]: readonly Dropped[]): void => {
    if (others.length > 0) throw new Error("Several keys were given, and the page holds one at a time. Give one.");
    if (file) setKey({ file });
  };
  const addRoots = async (files: readonly Dropped[], signal: AbortSignal): Promise<void> => {
    const opened = await runJob("openRoots", files, signal);
    // The .NET SDK's roots for time are in timestampctl.pem.
    const added = opened.map((file) => ({ ...file, isForTime: /timestamp/i.test(file.name) }));
    setRoots((earlier) => [...earlier.filter(({ name }) => !added.some((file) => file.name === name)), ...added]);
  };
  const addAnything = async ({ files, mayBePartial }: Drop, signal: AbortSignal): Promise<void> => {
    // Most drops need no worker for this.
    const unclear = files.filter(({ path, isNamed }) => isNamed && !isCheckedByName(path));
    const kinds = unclear.length > 0 ? await runJob("sortDrop", unclear, signal) : undefined;
    const ofKind = (...wanted: string[]): Dropped[] =>
      files.filter(({ path }) => wanted.includes(kinds?.get(path) ?? "file"));
    const pathsOf = (...wanted: string[]): string[] => ofKind(...wanted).map(({ path }) => path);
    if (ofKind("file").length > 0) {
      // A certificate that comes with a download must not vouch for it.
      const companions = ofKind("companion").map((file) => ({ ...file, isNamed: false }));
      const [setAside, certificates] = [pathsOf("companion", "certificate"), pathsOf("certificate")];
      setSet({ files: [...ofKind("file"), ...companions], mayBePartial, setAside, certificates });
    } else if (ofKind("key", "certificate").length === 0)
      setSet({ files, mayBePartial, setAside: [], certificates: [] });
    else if (ofKind("certificate").length > 0) await addRoots(ofKind("certificate"), signal);
    addKey(ofKind("key"));
  };

  return {
    set,
    key,
    roots,
    intake,
    takeAnything: taking(addAnything),
    takeKey: taking(({ files }) => addKey(files)),
    takeRoots: taking(({ files }, signal) => addRoots(files, signal)),
    setSet,
    setKey,
    setRoots,
  };
}

type Add = (drop: Drop, signal: AbortSignal) => void | Promise<void>;

/** Takes drops one after another, so that a quick one does not overtake a slow one. */
function useIntake(): { intake: Job; taking(add: Add): (read: ReadDrop) => void } {
  const [waiting, setWaiting] = useState(0);
  const [error, setError] = useState<string>();
  const queue = useRef({ last: Promise.resolve(), controller: new AbortController() }).current;
  const taking = (add: Add) => (read: ReadDrop) => {
    const { signal } = queue.controller;
    setWaiting((count) => count + 1);
    setError(undefined);
    queue.last = queue.last
      .then(async () => {
        const drop = await read(signal);
        signal.throwIfAborted();
        await add(drop, signal);
      })
      .catch((fault: unknown) =>
        setError(signal.aborted ? "Stopped, so those files were not taken." : messageOf(fault)),
      )
      .finally(() => setWaiting((count) => count - 1));
  };
  const stop = (): void => {
    queue.controller.abort();
    queue.controller = new AbortController();
  };
  return { intake: { status: waiting > 0 ? "running" : error ? "failed" : "idle", error, stop }, taking };
}
