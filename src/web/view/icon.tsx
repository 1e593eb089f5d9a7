import type { VNode } from "preact";

const PATHS = {
  good: "m5 12.5 4.5 4.5L19 7.5",
  bad: "m6.5 6.5 11 11m0-11-11 11",
  warn: "M12 5.5v8.5m0 4.5v.01",
  plain: "M7 12h10",
  info: "M12 10.5v8m0-12.5v.01",
  lock: "M6 11h12v9H6zm2.5 0V8a3.5 3.5 0 0 1 7 0v3",
  drop: "M12 4v11m-4.5-4.5L12 15l4.5-4.5M5 16v4h14v-4",
  key: "M11.5 12.5 20 4m-3.5 3.5 3 3M12.5 15.5a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0",
  pin: "M9 4h6l-.5 6 3.5 4H6l3.5-4zm3 10v7",
  seal: "M17.5 9a5.5 5.5 0 1 1-11 0 5.5 5.5 0 0 1 11 0M9 14l-1 7 4-2 4 2-1-7",
  chevron: "m9.5 6 6 6-6 6",
} as const;

export function Icon({ name }: { name: keyof typeof PATHS }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
