// The body of an answer for a tree or a game of many players.

import { element, hint } from "../dom.js";
import { mixText, setsTable } from "../general/sets_table.js";
import { actionsOf } from "../general/slices.js";
import { laidOut } from "../general/tree_drawing.js";
import { bars } from "./bars.js";
import { playOfAdvice, playOfStrategies } from "./play.js";

const MOST_LISTED = 100, MOST_NAMED = 6;

const tinted = (player, ...children) => element("span", { className: `player-${player % 6}` }, ...children);

function profileNodes(job, game, play, noun) {
  if (job.form === "tree") {
    const worth = job.players.map((name, at) => tinted(at, element("b", {}, name), ` ${noun} ${play.payoffs[at]}`));
    const table = laidOut(game) ? setsTable(job, play, false) : [hint("The table of information sets has the play at each.")];
    return [element("p", { className: "worth" }, ...worth), ...table];
  }
  return [element("div", { className: "players" }, ...job.players.map((name, player) => {
    const items = play.mixes[player].map((one, at) => ({ ...one, name: actionsOf(job, player)[at] }));
    return element("div", { className: `player-${player % 6}` },
      element("h3", {}, `${name} `, element("span", {}, `${noun} ${play.payoffs[player]}`)),
      bars(`${name}'s strategy`, items.filter(({ text }) => text !== "0")));
  }))];
}

function list(job, noun, show) {
  const rows = job.equilibria.slice(0, MOST_LISTED).map((profile, at) => {
    const play = playOfStrategies(profile);
    const radio = element("input", { type: "radio", name: "listed", checked: !at, onchange: () => show(play) });
    const about = job.form === "tree" ? [profile.sequential ? "yes, and sequential" : profile.subgame_perfect ? "yes" : "no"]
      : play.mixes.slice(0, MOST_NAMED).flatMap((mix, player) => [", ".repeat(player > 0), tinted(player, mixText(actionsOf(job, player), mix))]);
    const claims = job.form === "tree" ? [] : [element("td", {}, { true: "yes", false: "no" }[profile.undominated] ?? "")];
    return element("tr", { onclick: () => radio.click() }, element("td", {}, element("label", {}, radio, ` ${at + 1}`)),
      element("td", {}, ...about, profile.radius ? ` (within ${profile.radius.toExponential(0)})` : ""), element("td", {}, play.payoffs.join(", ")), ...claims);
  });
  const headings = job.form === "tree" ? ["Show", "Subgame perfect", `${noun}s`] : ["Show", "Actions", `${noun}s`, "Undominated"];
  const isEndless = job.components.some(({ equilibria }) => equilibria.length > 1);
  return [
    element("div", { className: "long" }, element("table", { className: "list" },
      element("tr", {}, ...headings.map((text) => element("th", {}, text))), ...rows)),
    ...(!job.covers.includes("subgame") && job.information_sets?.some((own) => own.length > 1) ? [hint("Strategies that differ only where a player's own moves never lead count as one.")] : []),
    ...(job.equilibria.length > MOST_LISTED ? [hint(`The first ${MOST_LISTED} are shown; the download has them all.`)] : []),
    ...(isEndless ? job.components.filter(({ equilibria }) => equilibria.length > 1).slice(0, MOST_NAMED).map(({ equilibria }) =>
      hint(`More equilibria lie between ${equilibria.slice(0, MOST_NAMED).map((at) => at + 1).join(", ")}${equilibria.length > MOST_NAMED ? ", …" : "."}`)) : []),
  ];
}

export function generalView(job, game, noun, onChoice) {
  if (job.correlated) {
    const play = playOfAdvice(job.correlated, job.shape);
    const named = play.advice.map((one) => ({ ...one, name: one.actions.map((at, player) => actionsOf(job, player)[at]).join(", ") }));
    return [[element("h3", {}, `Advice, with ${noun}s ${play.payoffs.join(", ")}`), element("div", { className: "advice" }, bars("Advice", named))], play];
  }
  if (!job.best || job.equilibria?.length === 0) return [[], null];
  const play = playOfStrategies(job.best);
  const body = element("div", { className: "stack" }, ...profileNodes(job, game, play, noun));
  const show = (chosen) => {
    body.replaceChildren(...profileNodes(job, game, chosen, noun));
    onChoice(chosen);
  };
  return [[...(job.equilibria?.length > 1 ? list(job, noun, show) : []), body], play];
}
