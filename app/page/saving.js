// Handing the user a file.

import { element } from "./dom.js";

export const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
// A spreadsheet would run a label that starts like a formula.
export const label = (text) => quoted(/^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text);
export const csvOf = (rows) => `\ufeff${rows.join("\r\n")}\r\n`; // the mark tells Excel that it is UTF-8

export function save(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
