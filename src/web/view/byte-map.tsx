import type { VNode } from "preact";
import { type Fill, lanesOf } from "../state/lanes.js";
import type { Row } from "../state/rows.js";
import { shown, sizeText } from "../state/words.js";
import type { Part } from "../worker/parts.js";

const FILL_WORDS: Readonly<Record<Fill, string>> = {
  covered: "covered",
  signature: "the signature",
  void: "would be covered",
  outside: "not covered",
};

export function ByteMap({ parts, row }: { parts: readonly Part[]; row: Row }): VNode {
  const lanes = lanesOf(parts, row);
  const size = parts.reduce((sum, part) => sum + part.size, 0);
  // To scale, one section would fill the picture, and a gap of four bytes would not show.
  const widths = { gridTemplateColumns: parts.map((part) => `minmax(0, ${part.size ** 0.25}fr)`).join(" ") };
  const starts = parts.flatMap(({ region }, index) => (region === parts[index - 1]?.region ? [] : { region, index }));
  const titleOf = (part: Part): string => `${shown(part.name)}: ${sizeText(part.size)} at ${hex(part.offset)}`;
  return (
    <figure class="byte-map">
      <figcaption>
        <strong>What the signatures cover</strong> <span class="muted">Not to scale</span>
      </figcaption>
      <div class="lane structure" aria-hidden="true">
        <span>The file</span>
        <div class="track" style={widths}>
          {starts.map(({ region, index }, next) => (
            <span
              key={index}
              title={shown(region)}
              style={{ gridColumn: `${index + 1} / ${(starts[next + 1]?.index ?? parts.length) + 1}` }}
            >
              <span>{shown(region).replace(/^Section /, "")}</span>
            </span>
          ))}
        </div>
        <span class="muted">{sizeText(size)}</span>
      </div>
      {Object.entries({ ...lanes }).map(([kind, { title, summary, fills }]) => (
        <div key={kind} class="lane" data-lane={kind}>
          <span>{title}</span>
          <div class="track" style={widths} aria-hidden="true">
            {parts.map((part, index) => (
              <span key={part.offset} class={fills[index]} title={titleOf(part)} />
            ))}
          </div>
          <span class="muted">{summary}</span>
        </div>
      ))}
      <p class="legend" aria-hidden="true">
        {(["covered", "signature", "void"] as const)
          .filter((fill) => [...lanes.strongName.fills, ...lanes.authenticode.fills].includes(fill))
          .map((fill) => (
            <span key={fill}>
              <i class={fill} /> {FILL_WORDS[fill]}
            </span>
          ))}
        {row.file.path.includes("!") && <span>A signature of the package or app around it is not shown.</span>}
      </p>
      <details>
        <summary>The parts, one by one</summary>
        <table class="parts">
          <thead>
            <tr>
              {["Part", "Offset", "Bytes", "Strong name", "Authenticode"].map((title) => (
                <th key={title} scope="col">
                  {title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {parts.map((part, index) => (
              <tr key={part.offset}>
                <th scope="row">{shown(part.name)}</th>
                <td>
                  <code>{hex(part.offset)}</code>
                </td>
                <td>{part.size}</td>
                <td>{FILL_WORDS[lanes.strongName.fills[index] ?? "outside"]}</td>
                <td>{FILL_WORDS[lanes.authenticode.fills[index] ?? "outside"]}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </details>
    </figure>
  );
}

function hex(offset: number): string {
  return `0x${offset.toString(16)}`;
}
