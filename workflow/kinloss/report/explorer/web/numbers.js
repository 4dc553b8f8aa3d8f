// Numbers and levels as readers see them.

const numberStyle = (options) => new Intl.NumberFormat("en", options).format;
const THREE_DIGITS = numberStyle({ minimumSignificantDigits: 3, maximumSignificantDigits: 3 });
const FOUR_DIGITS = numberStyle({ maximumSignificantDigits: 4 });
const SHORT = numberStyle({ notation: "compact", maximumSignificantDigits: 3 });

function written(value, { unit }, style) {
  if (Number.isNaN(value)) return "no data";
  const shown = unit === "%" ? 100 * value : value;
  style ??= shown === 0 || shown >= 1000 ? FOUR_DIGITS : THREE_DIGITS;
  return style(shown) + (unit === "%" ? "%" : "");
}

function withUnit(value, measure) {
  const bare = measure.unit === "%" || Number.isNaN(value);
  return written(value, measure) + (bare ? "" : ` ${measure.unit}`);
}

function writtenRange({ low, high }, measure) {
  return Number.isNaN(low + high) ? "" : `${written(low, measure)}–${written(high, measure)}`;
}

function unitOf({ unit }) {
  return unit === "%" ? "Percent" : unit[0].toUpperCase() + unit.slice(1);
}

function isSlider(key) {
  return typeof key.levels[0] === "number";
}

function levelName(key, level) {
  return isSlider(key) ? String(level) : key.names[level];
}

/** What stands before a slider's level: "Women born in", but "Year:". */
function leadIn({ title }) {
  return title.endsWith(" in") ? `${title} ` : `${title}: `;
}

/** What is held fixed, as in "Women born in 1950 · Method: corrected". */
function fixedWords(keys, at) {
  const words = (key) => {
    const name = levelName(key, at[key.name]);
    if (key.name === "method") return `Method: ${name.toLowerCase()}`;
    return isSlider(key) ? leadIn(key) + name : name;
  };
  return [...keys.slice(1), keys[0]].map(words);
}

/** About `count` round numbers that span `low` to `high`. */
function ticks(low, high, count, leastStep = 0) {
  const rough = Math.max((high - low) / count, leastStep) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step);
  const length = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}
