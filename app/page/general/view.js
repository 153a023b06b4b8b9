// A tree or a game of many players on show. Unlike a matrix, it is not edited here.

import { byId, element, hint } from "../dom.js";
import { counted } from "../numbers.js";
import { setsTable } from "./sets_table.js";
import { slices } from "./slices.js";
import { laidOut, treeDrawing } from "./tree_drawing.js";

export const titleOf = ({ form, shape }) =>
  (form === "tree" ? `The game, a tree for ${counted(shape.length, "player")}` : `The game, ${shape.join("×")}`);

function treeNodes(game, play) {
  const layout = laidOut(game);
  if (!layout) return setsTable(game, play, true);
  const drawing = treeDrawing(game, layout, play, byId("general").clientWidth);
  return [element("div", { className: "scroll", tabIndex: 0, role: "group", ariaLabel: "The tree" }, drawing),
    hint(`A square is chance. A dashed line joins nodes that their player cannot tell apart.${play ? " Thick branches are played." : ""}`)];
}

export function drawGeneral(game, play) {
  const key = element("p", { className: "key hint" }, ...game.players.map((name, at) => element("b", { className: `player-${at % 6}` }, name)));
  byId("general").replaceChildren(...(game.form === "tree" ? treeNodes(game, play) : slices(game, play)), key);
}
