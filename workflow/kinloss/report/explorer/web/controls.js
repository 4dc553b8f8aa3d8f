// Menus and sliders. They are the browser's own, so they work by keyboard and by touch.

/** A row of controls; `place` keeps their ids apart. A key with one level needs none. */
function controls(place, keys) {
  const open = keys.filter((key) => key && key.levels.length > 1);
  const row = open.map((key) => (isSlider(key) ? slider : menu)(`${place}-${key.name}`, key));
  return h("div", { class: "controls" }, row);
}

function menu(id, key) {
  const onchange = (event) => choose(key.name, event.target.value);
  const options = key.levels.map((level) => h("option", { value: level }, levelName(key, level)));
  return h("div", { class: "control" },
    h("label", { for: id }, key.title),
    h("select", { id, value: chosen(key), onchange }, options));
}

function slider(id, key) {
  const level = chosen(key);
  const move = (settled) => (event) => choose(key.name, key.levels[event.target.value], settled);
  return h("div", { class: "control slider" },
    h("label", { for: id }, leadIn(key), h("b", {}, levelName(key, level))),
    h("input", {
      id,
      type: "range",
      max: key.levels.length - 1,
      value: key.levels.indexOf(level),
      "aria-valuetext": level,
      oninput: move(false),
      onchange: move(true),
    }));
}

/** A chart's title, what it holds fixed, and the warning on its data, which a screenshot keeps. */
function heading(view, title, words) {
  const { caveat } = view.provenance;
  return [
    h("h3", {}, title),
    h("p", { class: "aside" }, words.join(" · ")),
    caveat && h("p", { class: "flag" }, caveat.split(". ")[0] + "."),
  ];
}
