// The frame that every chart shares.

import { shape } from "../dom.js";
import { range, rounded } from "../numbers.js";

const MARGIN = { left: 58, right: 20, top: 14, bottom: 42 };

// An axis has a `title`, `ticks` as [value, text], and `place`, from a value to between 0 and 1.
export function linearAxis(title, values, className) {
  let [low, high] = [Math.min(...values), Math.max(...values)];
  const room = (high - low || Math.abs(high) || 1) * 0.12;
  [low, high] = [low - room, high + room];
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = [1, 2, 5, 10].map((digit) => digit * power).find((size) => (high - low) / size <= 4.5);
  const ticks = range(5, (at) => (Math.ceil(low / step) + at) * step).filter((value) => value <= high);
  const place = (value) => (value - low) / (high - low);
  return { title, className, place, ticks: ticks.map((value) => [value, rounded(value, 6)]) };
}

export function frame(label, [width, height], across, up) {
  const [right, floor] = [width - MARGIN.right, height - MARGIN.bottom];
  const x = (value) => MARGIN.left + across.place(value) * (right - MARGIN.left);
  const y = (value) => floor - up.place(value) * (floor - MARGIN.top);
  const text = (words, attributes) => shape("text", { "text-anchor": "middle", ...attributes }, words);
  const title = (axis, attributes) => text(axis.title, { class: `title ${axis.className ?? ""}`, ...attributes });
  const svg = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label, class: "chart" },
    ...across.ticks.flatMap(([value, words]) => [
      shape("line", { x1: x(value), x2: x(value), y1: MARGIN.top, y2: floor }),
      text(words, { x: x(value), y: floor + 17 })]),
    ...up.ticks.flatMap(([value, words]) => [
      shape("line", { x1: MARGIN.left, x2: right, y1: y(value), y2: y(value) }),
      text(words, { x: MARGIN.left - 11, y: y(value) + 4, "text-anchor": "end" })]),
    title(across, { x: (MARGIN.left + right) / 2, y: height - 5 }),
    title(up, { transform: `translate(12 ${(MARGIN.top + floor) / 2}) rotate(-90)` }));
  return { svg, x, y };
}

// Dots at [x, y], numbered if there are a few. Those in one place share a dot.
export function dots(places) {
  if (places.length === 1 || places.length > 20) {
    return places.map(([cx, cy]) => shape("circle", { cx, cy, r: places.length > 1 ? 2.5 : 6, class: "dot" }));
  }
  const spots = Map.groupBy(places.keys(), (at) => places[at].map(Math.round).join());
  return [...spots.values()].flatMap((shared) => {
    const [[x, y], words] = [places[shared[0]], shared.slice(0, 3).map((at) => at + 1).join() + (shared[3] ? "…" : "")];
    const width = 10 + 7 * words.length;
    return [
      shape("rect", { x: x - width / 2, y: y - 8.5, width, height: 17, rx: 8.5, class: "dot" }),
      shape("text", { x, y: y + 4, "text-anchor": "middle", class: "on-dot" }, words)];
  });
}
