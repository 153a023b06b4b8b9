// Probabilities as bars, with the rest folded away where there are many.

import { bar, element } from "../dom.js";

const MOST_BARS = 6;

const scrolling = (ariaLabel, ...children) =>
  element("div", { className: "long", tabIndex: 0, role: "group", ariaLabel }, ...children);
const barLine = (name, share, ...texts) => element("div", { className: "bar" },
  element("span", { title: name }, name), bar(share), ...texts.map((text) => element("span", {}, text)));

export function bars(label, items) {
  const most = items.reduce((a, { share }) => Math.max(a, share), 0);
  const sorted = items.length > MOST_BARS ? items.toSorted((a, b) => b.share - a.share) : items;
  const lines = sorted.map(({ name, share, text }) => barLine(name, items.length > MOST_BARS ? share / most : share, text));
  if (items.length <= MOST_BARS) return element("div", {}, ...lines);
  const rest = lines.splice(MOST_BARS - 1);
  return element("div", {}, ...lines,
    element("details", {}, element("summary", {}, `${rest.length} more`), scrolling(label, ...rest)));
}
