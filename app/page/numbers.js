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

// The fraction if it is short, and otherwise a decimal, which must not pass for an exact 0 or 1.
export function shown(number, fraction) {
  if (fraction?.length <= LONGEST_FRACTION) return fraction;
  return fraction && ["0", "1"].includes(rounded(number)) ? `≈${rounded(number)}` : rounded(number);
}

export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

const gcd = (a, b) => (b ? gcd(b, a % b) : a);

// Of probabilities, as a fraction; undefined if one of them is long.
export function shortSum(fractions) {
  if (fractions.some(({ length }) => length > LONGEST_FRACTION)) return undefined;
  const [top, bottom] = fractions.map(ratio).reduce(([a, b], [c, d]) => [a * d + c * b, b * d], [0n, 1n]);
  const common = gcd(top, bottom);
  return bottom === common ? `${top / common}` : `${top / common}/${bottom / common}`;
}
