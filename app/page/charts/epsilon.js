// ε against time, on logarithmic scales, with one line for each job.

import { element, shape } from "../dom.js";
import { range } from "../numbers.js";
import { frame } from "./axes.js";

const ZERO_BAND = 0.14; // a log scale has no zero, so it gets a line of its own
const ROUNDING = 1e-13; // drawn as zero, or it would squash the rest
const COLOURS = ["#1a9163", "#b5399b", "#7a5bd6", "#c23b3b", "#8a8a00", "#0e8fa3", "#8c6239"];

function logAxis(title, values, words, from = 0) {
  const low = Math.floor(Math.log10(values.reduce((a, b) => Math.min(a, b))));
  const high = Math.max(Math.ceil(Math.log10(values.reduce((a, b) => Math.max(a, b)))), low + 1);
  const stride = Math.ceil((high - low) / 5);
  const powers = range(Math.floor((high - low) / stride) + 1, (at) => high - at * stride);
  const place = (value) => (value > ROUNDING ? from + ((1 - from) * (Math.log10(value) - low)) / (high - low) : 0);
  return { title, place, ticks: powers.map((power) => [10 ** power, words(power)]) };
}

const seconds = (power) => (power < 0 ? `${10 ** (power + 3)} ms` : `${10 ** power} s`);
const time = (value) => Math.max(value, 0.001);

// Each series has its `points`, the time `until` which it ran, and its `caption`.
export function epsilonChart(series, width) {
  const all = series.flatMap(({ points }) => points);
  const times = [...all.map((point) => point.elapsed_s), ...series.map(({ until }) => until)];
  const levels = all.map((point) => point.epsilon).filter((epsilon) => epsilon > ROUNDING);
  const up = logAxis("ε, gain from deviating", levels.length ? levels : [0.01, 1], (power) => `1e${power}`, ZERO_BAND);
  up.ticks.push([0, "0"]);
  const across = logAxis("Time since posting", times.map(time), seconds);
  const { svg, x, y } = frame("ε against time", [width, 200], across, up);
  const legend = series.map(({ points, until, caption }, index) => {
    const [colour, swatch] = [COLOURS[index % COLOURS.length], element("span", { className: "swatch" })];
    swatch.style.background = colour;
    if (points.length) {
      const [first, last] = [points[0], points.at(-1)];
      const steps = points.map((point) => `H${x(time(point.elapsed_s))}V${y(point.epsilon)}`).join("");
      const end = x(time(Math.max(until, last.elapsed_s)));
      svg.append(
        shape("path", { d: `M${x(time(first.elapsed_s))} ${y(first.epsilon)}${steps}H${end}`, stroke: colour }),
        shape("circle", { cx: end, cy: y(last.epsilon), r: 4, fill: colour }));
    }
    return element("li", {}, swatch, caption);
  });
  return [svg, element("ul", { className: "legend" }, ...legend)];
}
