// Writes redirects into a config as its author would, and touches nothing else.
import { encodeUtf8 } from "../base/encodings.js";
import { BINDING_NAMESPACE, flawOf, isRuntime } from "./config.js";
import type { Mend } from "./redirects.js";
import type { Redirect } from "./report.js";
import { type Edit, type Element, XmlFile } from "./xml-file.js";

const NEW_CONFIG = '<?xml version="1.0" encoding="utf-8"?>\r\n<configuration>\r\n</configuration>\r\n';
/** A name, and its value with the quotes. */
const ATTRIBUTE = /\s+([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/gy;

/** Lines of XML, in which each tab at the start is one level of indent. */
type Lines = readonly string[];

export function newConfig(path: string): XmlFile {
  return new XmlFile(path, encodeUtf8(NEW_CONFIG));
}

export function withRedirects(file: XmlFile, mends: readonly Mend[]): Uint8Array {
  const changes = mends.flatMap(({ stale, redirect }) => (stale ? versionEdits(file, stale, redirect) : []));
  const entries = mends.flatMap(({ stale, redirect }) => (stale ? [] : entry(redirect)));
  return file.edited(entries.length > 0 ? [...changes, addition(file, entries)] : changes);
}

function versionEdits({ text }: XmlFile, element: Element, redirect: Redirect): Edit[] {
  const offset = element.start + `<${element.tag}`.length;
  return [...text.slice(offset, element.end).matchAll(ATTRIBUTE)].flatMap((match) => {
    const [whole, name, quoted = ""] = match;
    if (name !== "oldVersion" && name !== "newVersion") return [];
    const end = offset + match.index + whole.length;
    return { start: end - quoted.length + 1, end: end - 1, text: redirect[name] };
  });
}

function entry({ name, token, culture, oldVersion, newVersion }: Redirect): Lines {
  return wrapped("dependentAssembly", [
    `<assemblyIdentity name="${escaped(name)}" publicKeyToken="${token}" culture="${escaped(culture)}" />`,
    `<bindingRedirect oldVersion="${oldVersion}" newVersion="${newVersion}" />`,
  ]);
}

/** Always last in its parent: configSections must stay first, and earlier redirects keep their say. */
function addition(file: XmlFile, entries: Lines): Edit {
  const { elements } = file;
  const block = elements.findLast((element) => element.tag === "assemblyBinding" && !flawOf(element, element.tag));
  if (block) return appended(file, block, entries);
  const newBlock = wrapped("assemblyBinding", entries, ` xmlns="${BINDING_NAMESPACE}"`);
  const runtime = elements.findLast(isRuntime);
  return runtime ? appended(file, runtime, newBlock) : appended(file, elements[0], wrapped("runtime", newBlock));
}

function appended(file: XmlFile, parent: Element, lines: Lines): Edit {
  const { text } = file;
  const [lineEnd = "\r\n"] = /\r\n?|\n/.exec(text.slice(parent.start)) ?? /\r\n?|\n/.exec(text) ?? [];
  const step = indentStep(file);
  const outer = indentOf(file, parent) ?? "";
  const lastChild = parent.children.at(-1);
  const inner = (lastChild && indentOf(file, lastChild)) ?? outer + step;
  const added = lines
    .map((line) => lineEnd + inner + line.replace(/^\t+/, (tabs) => step.repeat(tabs.length)))
    .join("");

  if (text.endsWith("/>", parent.end)) {
    const start = text.slice(0, parent.end - "/>".length).trimEnd().length;
    return { start, end: parent.end, text: `>${added}${lineEnd}${outer}</${parent.tag}>` };
  }
  const endTag = text.lastIndexOf("</", parent.end - 1);
  const content = text.slice(0, endTag).trimEnd().length;
  const lastLineEnd = text.slice(content, endTag).search(/(\r\n?|\n)[ \t]*$/);
  const start = lastLineEnd < 0 ? endTag : content + lastLineEnd;
  return { start, end: start, text: lastLineEnd < 0 ? added + lineEnd + outer : added };
}

/** Undefined if the element does not start its line. */
function indentOf({ text }: XmlFile, { start }: Element): string | undefined {
  let at = start;
  while (text[at - 1] === " " || text[at - 1] === "\t") at--;
  return at === 0 || /[\r\n\ufeff]/.test(text.charAt(at - 1)) ? text.slice(at, start) : undefined;
}

function indentStep(file: XmlFile): string {
  for (const element of file.elements) {
    const [outer, inner] = [element.parent && indentOf(file, element.parent), indentOf(file, element)];
    if (outer !== undefined && inner && inner.length > outer.length) return inner.slice(outer.length);
  }
  return "  ";
}

function wrapped(tag: string, lines: Lines, attributes = ""): Lines {
  return [`<${tag}${attributes}>`, ...lines.map((line) => `\t${line}`), `</${tag}>`];
}

/** A character reference holds in every encoding. */
function escaped(text: string): string {
  return text.replace(/[^ -~]|[&<>"]/gu, (character) => `&#${character.codePointAt(0)};`);
}
