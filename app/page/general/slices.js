// A game of many players as a matrix for each choice of those after the second.

import { element, hint } from "../dom.js";
import { approximate, range, shown } from "../numbers.js";

const MOST_CELLS = 150, MOST_SIDE = 6;

export const actionsOf = ({ labels, shape }, player) => labels?.[player] ?? range(shape[player], (at) => `action ${at + 1}`);

export function slices(game, play) {
  const { shape, players, payoffs } = game;
  if (shape.reduce((a, b) => a * b) > MOST_CELLS || Math.max(shape[0], shape[1]) > MOST_SIDE) {
    return [hint("It has too many outcomes to show as matrices."),
      element("ul", { className: "hint" }, ...players.map((name, at) => element("li", {}, `${name} has ${shape[at]} actions.`)))];
  }
  const tinted = (player, text) => element("span", { className: `player-${player % 6}` }, text);
  const heading = (player, action, scope) => element("th", { scope }, tinted(player, actionsOf(game, player)[action]));

  function cell(actions) {
    const entries = payoffs.map((own) => actions.reduce((part, action) => part[action], own));
    const node = element("td", {}, ...entries.flatMap((entry, player) =>
      [", ".repeat(player > 0), tinted(player, shown(approximate(entry), String(entry)))]));
    node.style.setProperty("--played", play?.chanceOf(...actions) ?? 0);
    return node;
  }

  const choices = shape.slice(2).reduce((some, count) => some.flatMap((earlier) => range(count, (at) => [...earlier, at])), [[]]);
  const tables = choices.map((rest) => element("table", {},
    element("caption", {}, ...rest.map((action, at) => tinted(at + 2, `${players[at + 2]}: ${actionsOf(game, at + 2)[action]} `))),
    element("tr", {}, element("td"), ...range(shape[1], (j) => heading(1, j, "col"))),
    ...range(shape[0], (i) => element("tr", {}, heading(0, i, "row"), ...range(shape[1], (j) => cell([i, j, ...rest]))))));
  return [element("div", { className: "slices scroll", tabIndex: 0, role: "group", ariaLabel: "Payoffs" }, ...tables),
    hint(`${players[0]} picks the row, and ${players[1]} the column. Each cell has every player's ${game.minimize ? "cost" : "payoff"}.`)];
}
