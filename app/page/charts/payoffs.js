// What each equilibrium gives the two players.

import { dots, frame, linearAxis } from "./axes.js";

const MOST_DRAWN = 2000;

export function payoffChart(equilibria, noun) {
  const pairs = equilibria.slice(0, MOST_DRAWN).map(({ payoffs }) => payoffs);
  const across = linearAxis(`Row player's ${noun}`, pairs.map(([own]) => own), "row");
  const up = linearAxis(`Column player's ${noun}`, pairs.map(([, own]) => own), "column");
  const { svg, x, y } = frame("Payoffs of each equilibrium", [230, 208], across, up);
  svg.append(...dots(pairs.map(([row, column]) => [x(row), y(column)])));
  return svg;
}
