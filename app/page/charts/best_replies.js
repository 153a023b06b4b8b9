// The best-reply curves of a 2×2 game. They meet at its equilibria.

import { shape } from "../dom.js";
import { SIDES, nameOf, payoff, preference } from "../game/model.js";
import { approximate } from "../numbers.js";
import { dots, frame } from "./axes.js";

// Corners as [own chance, the other's chance], each of the first action.
function curve(game, player) {
  const pairs = [1, 0].map((other) =>
    [0, 1].map((own) => (player ? payoff(game, 1, other, own) : payoff(game, 0, own, other))));
  const [start, end] = pairs.map((pair) => preference(game, ...pair));
  const reply = (sign) => Number(sign > 0);
  if (!start && !end) return [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]];
  if (start === end) return [[reply(start), 0], [reply(end), 1]];
  const leads = pairs.map(([first, second]) => approximate(first) - approximate(second));
  const turn = end ? leads[0] / (leads[0] - leads[1]) || 0 : 1;
  const [before, after] = [reply(start || -end), reply(end || -start)];
  return [[before, 0], [before, turn], [after, turn], [after, 1]];
}

export function bestReplyChart(game, profiles) {
  const [across, up] = SIDES.map((side) => {
    const name = nameOf(game, side, 0);
    const title = `Chance of ${name.length > 13 ? `${name.slice(0, 12)}…` : name}`;
    return { title, className: side, place: (chance) => chance, ticks: [[0, "0"], [0.5, "½"], [1, "1"]] };
  });
  const { svg, x, y } = frame("Best-reply curves", [230, 208], across, up);
  for (const [player, side] of SIDES.entries()) {
    const corners = curve(game, player).map(([own, other]) => (player ? [x(other), y(own)] : [x(own), y(other)]));
    svg.append(shape("polyline", { points: corners.join(" "), class: `${side} ${corners.length > 4 ? "everywhere" : ""}` }));
  }
  svg.append(...dots(profiles.map((profile) => [x(profile.x[0]), y(profile.y[0])])));
  return svg;
}
