import { element } from "../dom.js";
import { nameOf, payoff, toJson } from "./model.js";

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
// A spreadsheet would run a label that starts like a formula.
const label = (text) => quoted(/^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text);

function toCsv(game) {
  const cell = (i, j) =>
    (game.kind === "zero-sum" ? game.A[i][j] : quoted(`(${game.A[i][j]}, ${payoff(game, 1, i, j)})`));
  const heading = ["", ...game.A[0].map((_, j) => label(nameOf(game, "column", j)))];
  const rows = game.A.map((row, i) => [label(nameOf(game, "row", i)), ...row.map((_, j) => cell(i, j))]);
  return `\ufeff${[heading, ...rows].join("\r\n")}\r\n`; // the mark tells Excel that it is UTF-8
}

export function download(game, format) {
  const href = URL.createObjectURL(new Blob([format === "csv" ? toCsv(game) : toJson(game)]));
  element("a", { href, download: `${game.minimize ? "costs" : "game"}.${format}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
