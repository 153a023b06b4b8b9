// A tree's information sets, and any answer at each, as a table that can be searched.

import { element, hint } from "../dom.js";
import { counted, rounded } from "../numbers.js";

const MOST_ROWS = 100, MOST_IN_A_CELL = 8;

// Nothing if there is nothing to choose between.
function someOf(list, text) {
  if (!(list?.length > 1)) return "";
  return list.slice(0, MOST_IN_A_CELL).map(text).join(", ") + (list.length > MOST_IN_A_CELL ? ", …" : "");
}

export function mixText(actions, mix) {
  const played = mix.flatMap(({ text }, at) => (text === "0" ? [] : text === "1" ? actions[at] : `${text}\u00a0${actions[at]}`));
  return played.join(" + ");
}

// With a play, those that are reached most come first if not all can be shown.
export function setsTable({ players, information_sets }, play, isSearchable) {
  const sets = information_sets.flatMap((own, player) =>
    own.map((set, at) => ({ ...set, player, mix: play?.mixes[player][at], reach: play?.reach[player][at],
      beliefs: play?.beliefs?.[player][at], values: play?.values?.[player][at] })));
  if (play && sets.length > MOST_ROWS) sets.sort((a, b) => b.reach - a.reach);
  const row = ({ player, name, actions, mix, reach, beliefs, values }) => element("tr", {},
    element("td", { className: `player-${player % 6}` }, players[player]), element("td", {}, name),
    element("td", {}, mix ? mixText(actions, mix) : actions.join(", ")),
    ...(mix ? [element("td", {}, reach ? `${rounded(100 * reach, 3)}%` : "never"),
      element("td", {}, someOf(beliefs, (chance) => `${rounded(100 * chance, 3)}%`)),
      element("td", {}, someOf(values, (value, at) => `${actions[at]}\u00a0${rounded(value, 4)}`))] : []));
  const headings = ["Player", "Information set", ...(play ? ["Plays", "Reached", "Believes", "Each action earns"] : ["Actions"])];
  const [body, count] = [element("tbody"), Object.assign(hint(""), { ariaLive: "polite" })];

  function show(query) {
    const words = query.toLowerCase().split(/\s+/);
    const found = sets.filter(({ player, name }) => words.every((word) => `${players[player]} ${name}`.toLowerCase().includes(word)));
    body.replaceChildren(...found.slice(0, MOST_ROWS).map(row));
    count.textContent = isSearchable ? `${found.length > MOST_ROWS ? `The first ${MOST_ROWS} of ` : ""}${counted(found.length, "information set")}.` : "";
  }

  show("");
  const search = element("label", { className: "line" }, "Find an information set",
    element("input", { type: "search", oninput: ({ target }) => show(target.value) }));
  const table = element("table", { className: "list sets" },
    element("thead", {}, element("tr", {}, ...headings.map((text) => element("th", {}, text)))), body);
  return [...(isSearchable ? [search] : []), element("div", { className: "long", tabIndex: 0, role: "group", ariaLabel: "Information sets" }, table), count];
}
