// A game as the page holds it: the service's fields, and a `kind` that says where B comes from.

import { asFraction, compare, negated, range, ratio } from "../numbers.js";

export const SIDES = ["row", "column"];
const MOST_COMPARED = 40_000; // cells

export const isMatrix = ({ form = "bimatrix" }) => form === "bimatrix";

// Beside 16/27, 0.59375 is shown as 19/32.
function inOneStyle(matrices) {
  const hasFractions = matrices.flat(2).some((entry) => entry.includes?.("/"));
  return hasFractions ? matrices.map((matrix) => matrix.map((row) => row.map(asFraction))) : matrices;
}

export function gameFrom(description, kind = description.assumed_zero_sum ? "zero-sum" : "general") {
  if (!isMatrix(description)) {
    const { form, shape, players, labels, information_sets, tree, payoffs, minimize, notes = [] } = description;
    return { form, shape, players, labels, information_sets, tree, payoffs, minimize, notes };
  }
  const { A, B, counts, row_labels, column_labels, minimize = false, notes = [] } = description;
  const matrices = kind === "general" ? [A, B] : [A];
  const [ownA, ownB = null] = A.length * A[0].length <= MOST_COMPARED ? inOneStyle(matrices) : matrices;
  return { A: ownA, B: ownB, counts, row_labels, column_labels, minimize, notes, kind };
}

export const shapeOf = (game) => game.shape ?? [game.A.length, game.A[0].length];
export const cellsOf = (game) => shapeOf(game).reduce((a, b) => a * b);
export const isLight = (game) => cellsOf(game) <= MOST_COMPARED;
export const nameOf = (labelled, side, action) => labelled[`${side}_labels`]?.[action] || `${side} ${action + 1}`;

export function payoff(game, player, i, j) {
  if (player === 0) return game.A[i][j];
  if (game.kind === "general") return game.B[i][j];
  return game.kind === "symmetric" ? game.A[j][i] : negated(game.A[i][j]);
}

export const matrixOf = (game, player) => game.A.map((row, i) => row.map((_, j) => payoff(game, player, i, j)));

// Positive if the player likes the first payoff better.
export const preference = (game, one, other) => (game.minimize ? -1 : 1) * compare(one, other);

export function isBestReply(game, player, i, j) {
  const own = payoff(game, player, i, j);
  const rival = (action) => (player ? payoff(game, 1, i, action) : payoff(game, 0, action, j));
  return range(shapeOf(game)[player]).every((action) => preference(game, own, rival(action)) >= 0);
}

// The first entry that is no number, as [player, row, column].
export function firstBadCell(game) {
  if (!isMatrix(game)) return null;
  for (const [player, matrix] of [game.A, game.kind === "general" ? game.B : []].entries()) {
    for (const [i, row] of matrix.entries()) {
      const j = row.findIndex((entry) => typeof entry === "string" && !ratio(entry));
      if (j >= 0) return [player, i, j];
    }
  }
  return null;
}

export function toJson(game) {
  if (!isMatrix(game)) {
    const { players, labels, tree, payoffs, minimize } = game;
    return JSON.stringify({ players, labels, tree, payoffs, minimize: minimize || undefined });
  }
  const { A, B, counts, kind, minimize } = game;
  const labels = SIDES.filter((side) => game[`${side}_labels`]).map((side) =>
    [`${side}_labels`, game[`${side}_labels`].map((_, action) => nameOf(game, side, action))]);
  const flags = { symmetric: kind === "symmetric" || undefined, minimize: minimize || undefined };
  return JSON.stringify({ ...Object.fromEntries(labels), A, B: kind === "general" ? B : undefined, counts, ...flags });
}

// Equal for equal games. A heavy one's is equal to no other, so it is taken once for each change.
export const signatureOf = (game) => (isLight(game) ? toJson(game).replaceAll('"', "") : Symbol());

// What a smaller size cuts off is kept, and comes back with a larger one.
export function resize(game, shape) {
  const cut = (game.cut ??= { A: [], B: [], counts: [], row_labels: [], column_labels: [] });
  for (const name of ["A", "B", "counts"].filter((one) => game[one])) {
    game[name].forEach((row, i) => Object.assign((cut[name][i] ??= []), row));
    game[name] = range(shape[0], (i) => range(shape[1], (j) => cut[name][i]?.[j] ?? 0));
  }
  for (const [player, name] of ["row_labels", "column_labels"].entries()) {
    const known = Object.assign(cut[name], game[name]);
    game[name] &&= range(shape[player], (action) => known[action] ?? "");
  }
}
