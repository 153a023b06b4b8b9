// ε against time, on logarithmic scales, with one line for each job.

import { byId, shape } from "./dom.js";

const MARGIN = { left: 52, right: 22, top: 12, bottom: 26 };
const ZERO_BAND = 22; // a log scale has no zero, so it gets a line of its own
const ROUNDING = 1e-13; // drawn as zero, or it would squash the rest

function logScale(values, from, to) {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const high = Math.max(Math.ceil(Math.log10(Math.max(...values))), low + 1);
  const scale = (value) => from + ((Math.log10(value) - low) / (high - low)) * (to - from);
  scale.powers = [];
  for (let power = high; power >= low; power -= Math.ceil((high - low) / 6)) scale.powers.push(power);
  return scale;
}

const seconds = (power) => (power < 0 ? `${10 ** (power + 3)} ms` : `${10 ** power} s`);

export function drawChart(series) {
  const svg = byId("chart");
  const drawn = series.filter(({ points }) => points.length);
  svg.replaceChildren(...(drawn.length ? [shape("g", {})] : []));
  if (!drawn.length) return;
  const { width, height } = svg.getBoundingClientRect();
  const [right, floor] = [width - MARGIN.right, height - MARGIN.bottom];
  const all = drawn.flatMap(({ points }) => points);
  const time = (value) => Math.max(value, 0.001);
  const times = [...all.map((point) => point.elapsed_s), ...drawn.map(({ until }) => until)];
  const x = logScale(times.map(time), MARGIN.left, right);
  const levels = all.map((point) => point.epsilon).filter((epsilon) => epsilon > ROUNDING);
  const log = logScale(levels.length ? levels : [0.01, 1], floor - ZERO_BAND, MARGIN.top);
  const y = (epsilon) => (epsilon > ROUNDING ? log(epsilon) : floor);

  const rule = (at, label) => [
    shape("line", { x1: MARGIN.left, x2: right, y1: at, y2: at }),
    shape("text", { x: MARGIN.left - 6, y: at + 4, "text-anchor": "end" }, label),
  ];
  svg.append(...rule(floor, "ε = 0"), ...log.powers.flatMap((power) => rule(log(10 ** power), `1e${power}`)));
  for (const power of x.powers) {
    const at = x(10 ** power);
    svg.append(
      shape("line", { x1: at, x2: at, y1: MARGIN.top, y2: floor }),
      shape("text", { x: at, y: height - 6, "text-anchor": "middle" }, seconds(power)));
  }
  for (const { points, until, colour } of drawn) {
    const [first, last] = [points[0], points.at(-1)];
    const steps = points.map((point) => `H${x(time(point.elapsed_s))}V${y(point.epsilon)}`).join("");
    const end = x(time(Math.max(until, last.elapsed_s)));
    const start = `M${x(time(first.elapsed_s))} ${y(first.epsilon)}`;
    svg.append(
      shape("path", { d: `${start}${steps}H${end}`, stroke: colour }),
      shape("circle", { cx: end, cy: y(last.epsilon), r: 4, fill: colour }));
  }
}
