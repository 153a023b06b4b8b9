// Finding, in the text that was read, the place that an error names.

import { element } from "../dom.js";

const LINES_AROUND = 2, CHARACTERS_AROUND = 40;

function fieldsOf(line) {
  const separator = ["\t", "|", ";", ","].find((mark) => line.replace(/"[^"]*"/g, "").includes(mark));
  const pattern = separator ? `(?<=^|[${separator}])(?:"[^"]*"|[^${separator}])*` : "\\S+";
  return [...line.matchAll(new RegExp(pattern, "g"))].slice(line.trimStart().startsWith("|") ? 1 : 0);
}

// The line, counting from 0, and the span in it; or null.
function locate(lines, message) {
  const [, number, column] = message.match(/\bline (\d+)(?: column (\d+))?/) ?? [];
  const value = message.match(/\b(?:is|has) '(.+?)…?'(?=[,; ]|$)/)?.[1];
  if (!number) {
    // With no line to go by, only a value that stands once is sure to be the one meant.
    const isUnique = value && lines.join("\n").split(value).length === 2;
    const at = isUnique ? lines.findIndex((line) => line.includes(value)) : -1;
    return at < 0 ? null : [at, lines[at].indexOf(value), value.length];
  }
  const line = lines[number - 1];
  if (line === undefined) return null;
  if (message.includes("JSON") && column) return [number - 1, column - 1, 1];
  const field = fieldsOf(line)[column - 1];
  if (field?.[0].includes(value ?? "")) return [number - 1, field.index, field[0].length];
  if (value && line.includes(value)) return [number - 1, line.indexOf(value), value.length];
  return column && !value ? [number - 1, line.length, 0] : [number - 1, 0, line.length];
}

// The lines around the place, with it marked, and its span in the whole text.
export function markedExcerpt(text, message) {
  const lines = text.split("\n");
  const [at, start, length] = locate(lines, message) ?? [];
  if (at === undefined) return null;
  const [first, from] = [Math.max(at - LINES_AROUND, 0), Math.max(start - CHARACTERS_AROUND, 0)];
  const end = start + Math.min(length, CHARACTERS_AROUND);
  const rows = lines.slice(first, at + LINES_AROUND + 1).flatMap((line, offset) => {
    const number = element("span", { className: "number" }, `${first + offset + 1}${from ? " …" : ""}`);
    if (first + offset !== at) return [number, `${line.slice(from, end + CHARACTERS_AROUND)}\n`];
    const mark = element("mark", {}, line.slice(start, end) || " ");
    return [number, line.slice(from, start), mark, `${line.slice(end, end + CHARACTERS_AROUND)}\n`];
  });
  const offset = lines.slice(0, at).reduce((sum, line) => sum + line.length + 1, start);
  return { node: element("pre", { tabIndex: 0 }, ...rows), span: [offset, offset + length] };
}
