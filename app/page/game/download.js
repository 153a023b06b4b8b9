import { csvOf, label, quoted, save } from "../saving.js";
import { nameOf, payoff, toJson } from "./model.js";

function toCsv(game) {
  const cell = (i, j) =>
    (game.kind === "zero-sum" ? game.A[i][j] : quoted(`(${game.A[i][j]}, ${payoff(game, 1, i, j)})`));
  const heading = ["", ...game.A[0].map((_, j) => label(nameOf(game, "column", j)))];
  const rows = game.A.map((row, i) => [label(nameOf(game, "row", i)), ...row.map((_, j) => cell(i, j))]);
  return csvOf([heading, ...rows]);
}

export function download(game, format) {
  save(`${game.minimize ? "costs" : "game"}.${format}`, format === "csv" ? toCsv(game) : toJson(game));
}
