// The answer as a file: the whole job in JSON, or a table for a spreadsheet.

import { rawReply } from "../api.js";
import { SIDES, isMatrix, nameOf } from "../game/model.js";
import { actionsOf } from "../general/slices.js";
import { csvOf, label, save } from "../saving.js";
import { playOfAdvice, playOfCommitment, playOfProfile, playOfStrategies } from "./play.js";

const playersOf = (job) => job.players ?? SIDES;
const actionOf = (job, player, action) => (isMatrix(job) ? nameOf(job, SIDES[player], action) : actionsOf(job, player)[action]);
// With the slash set apart, a spreadsheet does not take 1/3 for a date.
const chance = ({ share, fraction = "" }) => [share, fraction.replace("/", " / ")];
const CHANCE = ["probability", "exactly"];

function ratingRows(job) {
  const { intervals } = job.ratings;
  const rows = SIDES.flatMap((side, player) => job.ratings[side].map((rating, action) =>
    [side, label(nameOf(job, side, action)), rating, ...(intervals ? (player ? ["", ""] : intervals[action]) : [])]));
  return [["side", "entrant", "rating", ...(intervals ? ["low", "high"] : [])], ...rows];
}

function adviceRows(job) {
  const rows = playOfAdvice(job.correlated, job.shape).advice.map((one) =>
    [...one.actions.map((action, player) => label(actionOf(job, player, action))), ...chance(one)]);
  return [[...playersOf(job).map(label), ...CHANCE], ...rows];
}

function playsOf(job) {
  if (job.stackelberg) return [playOfCommitment(job.stackelberg, job.shape)];
  return (job.equilibria ?? [job.best ?? []].flat()).map(isMatrix(job) ? playOfProfile : playOfStrategies);
}

// A line for each action that is played.
function strategyRows(job) {
  const played = (mix, nameAt, ...start) => mix.flatMap((one, action) => (one.text === "0" ? [] : [[...start, label(nameAt(action)), ...chance(one)]]));
  const rows = playsOf(job).flatMap(({ mixes }, at) => mixes.flatMap((own, player) => {
    const start = [at + 1, label(playersOf(job)[player])];
    if (job.form !== "tree") return played(own, (action) => actionOf(job, player, action), ...start);
    return job.information_sets[player].flatMap(({ name, actions }, set) => played(own[set], (action) => actions[action], ...start, label(name)));
  }));
  return [["answer", "player", ...(job.form === "tree" ? ["information set"] : []), "action", ...CHANCE], ...rows];
}

export async function downloadAnswer(job, format) {
  if (format === "json") return save("answer.json", await rawReply(`jobs/${job.id}`));
  save("answer.csv", csvOf((job.ratings ? ratingRows : job.correlated ? adviceRows : strategyRows)(job)));
}
