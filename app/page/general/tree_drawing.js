// A small tree, from left to right, with its information sets and an answer on its branches.

import { shape } from "../dom.js";
import { approximate, shown } from "../numbers.js";

const MOST_LEAVES = 64, MOST_LEVELS = 9;
const ROW = 38, LEAST_STEP = 104, MOST_STEP = 190, MARGIN = 34, LETTER = 7;

const cut = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const written = (entry) => shown(approximate(entry), String(entry));

// Each node with its level, its height in leaves and its information set. Null if it is too large.
export function laidOut({ tree, information_sets }) {
  if (Array.isArray(tree) || information_sets.flat().length > MOST_LEAVES) return null;
  const places = information_sets.map((own) => new Map(own.map(({ name }, at) => [name, at])));
  const spots = [];
  let leaves = 0;
  const place = (node, level, above, branch) => {
    if (leaves > MOST_LEAVES || level > MOST_LEVELS) return (leaves = Infinity);
    const spot = { node, level, above, branch, set: places[node.player]?.get(node.infoset) };
    spots.push(spot);
    const heights = node.children?.map((child, at) => place(child, level + 1, spot, at));
    return (spot.height = heights ? (heights[0] + heights.at(-1)) / 2 : leaves++);
  };
  place(tree, 0);
  return leaves > MOST_LEAVES ? null : { spots, leaves };
}

export function treeDrawing(game, { spots, leaves }, play, room) {
  const levels = Math.max(1, ...spots.map(({ level }) => level));
  const tail = LETTER * Math.max(...spots.map(({ node }) => node.payoffs?.map(written).join(", ").length ?? 0)) + 12;
  const step = Math.min(Math.max((room - MARGIN - tail) / levels, LEAST_STEP), MOST_STEP);
  const at = ({ level, height }) => [MARGIN + level * step, MARGIN - 10 + height * ROW];
  const tint = ({ node }) => (typeof node.player === "number" ? `player-${node.player % 6}` : "chance");
  const label = (x, y, text, more = {}) => shape("text", { x, y, ...more }, text);

  function branch(spot) {
    const [[x0, y0], [x, y], { above, node }] = [at(spot.above), at(spot), spot];
    const chosen = play?.mixes[above.node.player]?.[above.set][spot.branch];
    const odds = node.probability ? written(node.probability) : chosen && !["0", "1"].includes(chosen.text) ? chosen.text : "";
    const style = chosen ? (chosen.share ? "played" : "unplayed") : "";
    const most = Math.floor((step - 34) / LETTER) - (odds && odds.length + 1);
    return shape("g", { class: `${tint(above)} ${style}` },
      shape("path", { d: `M${x0} ${y0}L${x0 + 22} ${y}H${x}`, "stroke-width": 1.25 + 2.75 * (chosen?.share ?? 0) }),
      shape("title", {}, node.action),
      label(x0 + 26, y - 6, `${cut(node.action, Math.max(most, 3))} ${odds}`));
  }

  function point(spot) {
    const [[x, y], { node }] = [at(spot), spot];
    const payoffs = (node.payoffs ?? []).flatMap((entry, player) =>
      [", ".repeat(player > 0), shape("tspan", { class: `player-${player % 6}` }, written(entry))]);
    if (!node.children) return shape("text", { x: x + 6, y: y + 4, class: "paid" }, ...payoffs);
    const who = node.player === "chance" ? "Chance" : `${game.players[node.player]}: ${node.infoset}`;
    const mark = node.player === "chance" ? shape("rect", { x: x - 5, y: y - 5, width: 10, height: 10 }) : shape("circle", { cx: x, cy: y, r: 6 });
    return shape("g", { class: tint(spot) }, shape("title", {}, who), mark,
      shape("text", { x: x - 4, y: y + 19, class: "paid", "text-anchor": "end" }, ...payoffs));
  }

  // Sets that share a level bow out by different amounts, so that each can be followed.
  const sets = [...Map.groupBy(spots.filter(({ set }) => set !== undefined), ({ node, set }) => `${node.player} ${set}`).values()];
  const links = sets.filter((members) => members.length > 1).flatMap((members, number) => members.slice(1).map((spot, earlier) => {
    const [[x0, y0], [x, y], bow] = [at(members[earlier]), at(spot), 18 + 14 * (number % 4)];
    return shape("path", { class: `link ${tint(spot)}`, d: `M${x0} ${y0}C${x0 - bow} ${y0 + 14} ${x - bow} ${y - 14} ${x} ${y}` });
  }));
  const size = { width: MARGIN + levels * step + tail, height: MARGIN + 4 + (leaves - 1) * ROW };
  return shape("svg", { ...size, class: "tree", role: "img", "aria-label": "The game tree. The table of information sets has the same moves." },
    ...links, ...spots.slice(1).map(branch), ...spots.map(point));
}
