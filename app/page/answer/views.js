// The body of each kind of answer.

import { bestReplyChart } from "../charts/best_replies.js";
import { payoffChart } from "../charts/payoffs.js";
import { element, hint } from "../dom.js";
import { SIDES, isMatrix, nameOf } from "../game/model.js";
import { bars } from "./bars.js";
import { generalView } from "./general.js";
import { playOfAdvice, playOfCommitment, playOfProfile } from "./play.js";
import { ratingsView } from "./ratings.js";
import { continuum } from "./words.js";

const MOST_LISTED = 100, MOST_NAMED = 4, MOST_CONTINUA = 6;

const titled = (side) => `${side[0].toUpperCase()}${side.slice(1)} player`;

function played(job, play, player) {
  const named = play.mixes[player].map((one, action) => ({ ...one, name: nameOf(job, SIDES[player], action) }));
  return named.filter(({ text }) => text !== "0");
}

function strategies(job, play, noun) {
  return element("div", { className: "players" }, ...SIDES.map((side, player) => element("div", { className: side },
    element("h3", {}, `${titled(side)} `, element("span", {}, `${noun} ${play.payoffs[player]}`)),
    bars(`${titled(side)}'s strategy`, played(job, play, player)))));
}

function figures(game, profiles, noun) {
  const figure = (chart, caption) => element("figure", {}, chart, element("figcaption", { className: "hint" }, caption));
  const canPlot = new Set(profiles.map(({ payoffs }) => payoffs.join())).size > 1
    && profiles.every(({ payoffs }) => payoffs.every(Number.isFinite));
  const canDraw = game?.A.length === 2 && game.A[0].length === 2;
  return element("div", { className: "figures" },
    ...(canDraw ? [figure(bestReplyChart(game, profiles), "Best replies meet at the equilibria.")] : []),
    ...(canPlot ? [figure(payoffChart(profiles, noun), "What each equilibrium is worth.")] : []));
}

function list(job, noun, onChoice) {
  const { equilibria, components } = job;
  const rows = equilibria.slice(0, MOST_LISTED).map((profile, at) => {
    const play = playOfProfile(profile);
    const radio = element("input", { type: "radio", name: "listed", checked: !at, onchange: () => onChoice(play) });
    const mixes = SIDES.map((side, player) => {
      const items = played(job, play, player);
      const parts = items.slice(0, MOST_NAMED).map(({ name, text }) => (text === "1" ? name : `${text}\u00a0${name}`));
      const rest = items.length > MOST_NAMED ? ` + ${items.length - MOST_NAMED} more` : "";
      return element("td", { className: side }, parts.join(" + ") + rest);
    });
    const worth = SIDES.map((side, player) => element("span", { className: side }, play.payoffs[player]));
    return element("tr", { onclick: () => radio.click() },
      element("td", {}, element("label", {}, radio, ` ${at + 1}`)), ...mixes, element("td", {}, worth[0], ", ", worth[1]),
      element("td", {}, { true: "yes", false: "no" }[profile.undominated] ?? ""));
  });
  const heading = element("tr", {}, ...["Show", ...SIDES.map(titled), `${noun}s`, "Undominated"].map((text) => element("th", {}, text)));
  const subsets = components.filter((one) => one.equilibria.length > 1).flatMap((one) => one.nash_subsets ?? []);
  const more = (count, most, what) => (count > most ? [hint(`The first ${most} ${what} are shown; the download has them all.`)] : []);
  return [
    element("div", { className: "long" }, element("table", { className: "list" }, heading, ...rows)),
    ...more(equilibria.length, MOST_LISTED, "equilibria"),
    ...subsets.slice(0, MOST_CONTINUA).map((subset) => element("p", {}, continuum(equilibria, subset))),
    ...more(subsets.length, MOST_CONTINUA, "such sets"),
  ];
}

// The nodes to show, and the play for the matrix. `game` is the one that was solved.
export function answerView(job, game, onChoice) {
  const noun = job.minimize ? "cost" : "payoff";
  if (!isMatrix(job)) return generalView(job, game, noun, onChoice);
  if (job.stackelberg) {
    const play = playOfCommitment(job.stackelberg, job.shape);
    return [[strategies(job, play, noun), hint("The other player replies as best it can, and breaks ties the leader's way.")], play];
  }
  if (job.correlated) {
    const play = playOfAdvice(job.correlated, job.shape);
    const name = (actions) => actions.map((action, player) => nameOf(job, SIDES[player], action)).join(", ");
    const heading = element("h3", {}, `Advice, with ${noun}s ${play.payoffs.join(" and ")}`);
    const advice = bars("Advice", play.advice.map((one) => ({ ...one, name: name(one.actions) })));
    return [[heading, element("div", { className: "advice" }, advice)], play];
  }
  const play = job.best && playOfProfile(job.best);
  if (job.ratings) return [ratingsView(job, game), play];
  if (!job.best || (job.covers === "pure" && !job.equilibria.length)) return [[], null];
  if (job.equilibria?.length > 1) return [[...list(job, noun, onChoice), figures(game, job.equilibria, noun)], play];
  return [[strategies(job, play, noun), figures(game, job.best.certified ? [job.best] : [], noun)], play];
}
