// Payoffs and probabilities. Each is a number, or text that is exact: "1/3", "1e-30".

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,4}))?$/i;
const LONGEST_FRACTION = 9;

export const range = (length, item = (index) => index) => Array.from({ length }, (_, index) => item(index));
export const tidy = (typed) => typed.trim().replaceAll("−", "-");

function decimalRatio(text) {
  const [matched, sign, whole, part, power = 0] = text.trim().match(DECIMAL) ?? [];
  if (!matched) return null;
  const shift = power - part.length;
  return [BigInt(sign + whole + part) * 10n ** BigInt(Math.max(shift, 0)), 10n ** BigInt(Math.max(-shift, 0))];
}

// A numerator and a positive denominator, or null if it is no number.
export function ratio(entry) {
  const [top, bottom = [1n, 1n], extra] = String(entry).split("/").map(decimalRatio);
  return top && bottom?.[0] > 0n && extra === undefined ? [top[0] * bottom[1], top[1] * bottom[0]] : null;
}

export function approximate(entry) {
  if (typeof entry === "number") return entry;
  if (!entry.includes("/")) return Number(entry);
  const [top, bottom] = (ratio(entry) ?? [NaN, 1]).map(String);
  const spare = Math.max(top.length, bottom.length) - 300; // past what a float holds
  const shortened = (digits) => Number(spare > 0 ? `${digits}e-${spare}` : digits);
  return shortened(top) / shortened(bottom);
}

export function compare(one, other) {
  const gap = approximate(one) - approximate(other);
  if (one === other || Math.abs(gap) > 1e-12 * Math.abs(approximate(one))) return Math.sign(gap) || 0;
  const [a, b] = [ratio(one), ratio(other)];
  return a && b ? Math.sign(Number(a[0] * b[1] - b[0] * a[1])) : 0;
}

export function negated(entry) {
  if (typeof entry === "number") return -entry || 0;
  if (!ratio(entry)?.[0]) return ratio(entry) ? 0 : "";
  return entry.startsWith("-") ? entry.slice(1) : `-${entry.replace("+", "")}`;
}

export function rounded(number, digits = 4) {
  const near = Number(number.toPrecision(digits));
  return near && (Math.abs(near) >= 1e9 || Math.abs(near) < 1e-4) ? near.toExponential() : String(near);
}

// It must not pass for an exact 0 or 1.
const decimal = (number, fraction) =>
  (fraction && fraction !== rounded(number) && ["0", "1"].includes(rounded(number)) ? `≈${rounded(number)}` : rounded(number));

// Of things that are read together: as fractions only if all are short.
export function inOneStyle(numbers, fractions) {
  const areShort = fractions?.every(({ length }) => length <= LONGEST_FRACTION);
  return numbers.map((number, at) => (areShort ? fractions[at] : decimal(number, fractions?.[at])));
}

export const shown = (number, fraction) => inOneStyle([number], [fraction])[0];

export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

const gcd = (a, b) => (b ? gcd(b, a % b) : a);

function reduced(top, bottom) {
  const common = gcd(top < 0n ? -top : top, bottom);
  return bottom === common ? `${top / common}` : `${top / common}/${bottom / common}`;
}

// Of probabilities, as a fraction; undefined if one of them is long.
export function shortSum(fractions) {
  if (fractions.some(({ length }) => length > LONGEST_FRACTION)) return undefined;
  const [top, bottom] = fractions.map(ratio).reduce(([a, b], [c, d]) => [a * d + c * b, b * d], [0n, 1n]);
  return reduced(top, bottom);
}

// The same number as a fraction, if that is short.
export function asFraction(entry) {
  const text = typeof entry === "number" && !Number.isInteger(entry) && reduced(...ratio(entry));
  return text && text.length <= LONGEST_FRACTION ? text : entry;
}
