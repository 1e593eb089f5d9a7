const SYNOPSIS_COLUMNS = 34;

/** A line of a help text, or two if the synopsis is long. */
export function helpEntry(synopsis: string, summary: string): string[] {
  const line = (start: string): string => `  ${start.padEnd(SYNOPSIS_COLUMNS)}${summary}`;
  return synopsis.length < SYNOPSIS_COLUMNS - 1 ? [line(synopsis)] : [`  ${synopsis}`, line("")];
}
