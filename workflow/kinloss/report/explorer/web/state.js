// The reader's choices. They live in the address, after the #; one that makes no sense is ignored.

const DATA = JSON.parse(document.getElementById("data").textContent);
let state = new URLSearchParams(location.hash.slice(1));

/** `settled` is false during a drag: browsers limit how often the address may change. */
function choose(name, value, settled = true) {
  state.delete(name);
  for (const each of [value].flat()) state.append(name, each);
  draw();
  if (settled) history.replaceState(null, "", `#${state}`);
}

/** The level that is chosen under `name`; of numbers, the nearest. */
function chosen({ name, levels, start }) {
  const wanted = state.get(name);
  if (typeof levels[0] !== "number") {
    return [wanted, start].find((level) => levels.includes(level)) ?? levels[0];
  }
  return nearest(levels, [parseFloat(wanted), start, levels[0]].find(Number.isFinite));
}

function nearest(levels, target) {
  return levels.reduce((a, b) => (Math.abs(b - target) < Math.abs(a - target) ? b : a));
}

/** A choice that is not a table's key, from [level, words] pairs. */
function option(name, title, pairs, start) {
  return { name, title, start, levels: pairs.map(([level]) => level), names: Object.fromEntries(pairs) };
}

function chosenMeasure({ measures }) {
  const key = option("measure", "Measure", measures.map(({ name, title }) => [name, title]));
  return [measures[key.levels.indexOf(chosen(key))], key];
}

function chosenCountries() {
  const { countries, start } = DATA.places;
  const codes = new Set(state.has("country") ? state.getAll("country") : start);
  return [...codes].flatMap((code) => countries.filter((country) => country.code === code));
}

function chooseCountries(codes) {
  choose("country", codes.length ? codes : "");
}

function toggleCountry(code) {
  const codes = chosenCountries().map((country) => country.code);
  chooseCountries(codes.includes(code) ? codes.filter((other) => other !== code) : [...codes, code]);
}

/** Another view's address. The method and the countries carry over. */
function addressOf(study) {
  const kept = [...state].filter(([name]) => name === "method" || name === "country");
  return `#${new URLSearchParams([["view", study], ...kept])}`;
}
