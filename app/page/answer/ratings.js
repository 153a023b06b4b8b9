// Ratings as a ranked chart on one labelled axis, and the win rates behind them.

import { linearAxis } from "../charts/axes.js";
import { element, hint } from "../dom.js";
import { nameOf } from "../game/model.js";
import { approximate, counted, range, rounded } from "../numbers.js";

const MOST_TABLED = 30;

const percent = (share, digits = 0) => (share > 0 && share < 0.005 && !digits ? "<1%" : `${(100 * share).toFixed(digits)}%`);
const span = (className, ...children) => element("span", { className }, ...children);
const scrolling = (className, ariaLabel, ...children) =>
  element("div", { className, tabIndex: 0, role: "group", ariaLabel }, ...children);

function placed(node, from, to = from) {
  node.style.setProperty("--from", from);
  node.style.setProperty("--to", to);
  return node;
}

function holdsWinRates(game) {
  const isShare = (entry) => approximate(entry) >= 0 && approximate(entry) <= 1;
  const mirrors = (row, i) => row.length === game.A.length
    && row.every((entry, j) => Math.abs(approximate(entry) + approximate(game.A[j][i]) - 1) < 0.016);
  return game.A.every((row) => row.every(isShare)) && game.A.every(mirrors);
}

function ranking(job, side, order, format, intervals, shares) {
  const ratings = job.ratings[side];
  const axis = linearAxis("", intervals?.flat() ?? ratings);
  const grid = () => axis.ticks.map(([value]) => placed(span("tick"), axis.place(value)));
  const titles = [counted(ratings.length, side), span("plot", ...axis.ticks.map(([value, text]) =>
    placed(span("mark", format === rounded ? text : `${rounded(100 * value)}%`), axis.place(value)))), "rating", ...Object.keys(shares)];
  const lines = order.map((action) => {
    const [name, ends] = [nameOf(job, side, action), intervals?.[action]];
    const plot = span("plot", ...grid(),
      ...(ends ? [placed(span("interval"), ...ends.map(axis.place))] : []), placed(span("point"), axis.place(ratings[action])));
    if (ends) Object.assign(plot, { role: "img", ariaLabel: ends.map((end) => format(end)).join(" to "), title: ends.map((end) => format(end)).join(" to ") });
    return element("tr", {}, element("th", { scope: "row", title: name }, name), element("td", {}, plot),
      ...[format(ratings[action]), ...Object.values(shares).map((list) => percent(list[action]))].map((text) => element("td", {}, text)));
  });
  const heading = element("tr", {}, ...titles.map((title) => element("th", { scope: "col" }, title)));
  return scrolling(`long ranking ${side}`, `Ratings of the ${side}s`,
    element("table", {}, element("thead", {}, heading), element("tbody", {}, ...lines)));
}

function rateTable(job, game, rows, columns) {
  const cell = (i, j) => {
    const [share, count] = [approximate(game.A[i][j]), game.counts?.[i][j]];
    if (count === 0) return element("td", { className: "unmet", title: "No matches" }, "·");
    const node = element("td", { className: share < 0.5 ? "behind" : "ahead" }, percent(share),
      ...(count ? [element("small", {}, ` (${count.toLocaleString("en")})`)] : []));
    node.style.setProperty("--lead", Math.abs(2 * share - 1));
    return node;
  };
  const heading = (side, action, scope) => element("th", { scope, title: nameOf(job, side, action) }, nameOf(job, side, action));
  const [down, across] = [rows, columns].map((order) => order.slice(0, MOST_TABLED));
  const extent = Math.max(rows.length, columns.length) > MOST_TABLED ? ` The first ${MOST_TABLED} are shown.` : "";
  return [
    element("h3", {}, "Win rates"),
    scrolling("long rates", "Win rates", element("table", {},
      element("tr", {}, element("td"), ...across.map((j) => heading("column", j, "col"))),
      ...down.map((i) => element("tr", {}, heading("row", i, "row"), ...across.map((j) => cell(i, j)))))),
    hint(`How often the row beat the column${game.counts ? ", with the number of matches" : ""}.${extent}`),
  ];
}

export function ratingsView(job, game) {
  const { row, column, intervals, chance_played, played = job.best.x } = job.ratings;
  const sign = job.minimize ? 1 : -1;
  const ranked = (ratings, mix) => range(ratings.length).sort((a, b) => sign * (ratings[a] - ratings[b]) || mix?.[b] - mix?.[a] || 0);
  const [rows, columns] = [ranked(row, played), ranked(column, job.best?.y)];
  const gaps = row.map((rating, at) => rating - column[at]);
  const isLeague = `${job.row_labels}` === `${job.column_labels}` && row.length === column.length
    && Math.max(...gaps) - Math.min(...gaps) <= 1e-6 * Math.abs(row[rows[0]] - row[rows.at(-1)]) + 1e-9;
  const areRates = intervals ? game.A.every((line) => line.every((entry) => Math.abs(approximate(entry) - 0.5) <= 0.5)) : holdsWinRates(game);
  const format = areRates ? (share) => percent(share, 1) : rounded;
  const meaning = "A rating is the payoff against a field that plays as well as it can. “Played” is the share of that field";
  return [
    ranking(job, "row", rows, format, intervals, { played, ...(chance_played && { "worth playing": chance_played }) }),
    ...(isLeague ? [] : [ranking(job, "column", columns, rounded, null, job.best ? { played: job.best.y } : {})]),
    hint(meaning + (intervals ? ", and “worth playing” the chance of being in it. Each line is an interval." : ".")),
    ...(areRates ? rateTable(job, game, rows, isLeague ? rows : columns) : []),
  ];
}
