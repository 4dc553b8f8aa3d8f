// Choosing countries by name: a search box, and a button to take each away again.

let searchMessage = "";

function plain(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").trim().toLowerCase();
}

/** The countries that a name or a code means; with `inPart`, failing those, any that contain it. */
function countriesCalled(text, inPart) {
  const tests = [(word) => word === text, (word) => plain(word) === plain(text)];
  if (inPart) tests.push((word) => plain(word).includes(plain(text)));
  const matches = tests.map((test) => DATA.places.countries.filter(({ spellings }) => spellings.some(test)));
  return matches.find((found) => found.length) ?? [];
}

function search(box, submitted) {
  if (!box.value.trim()) return;
  const found = countriesCalled(box.value, submitted);
  if (found.length === 1) {
    box.value = searchMessage = "";
    chooseCountries([...new Set([...chosenCountries(), ...found].map(({ code }) => code))]);
  } else if (submitted) {
    const some = found.slice(0, 5).map(({ name }) => name).join("; ") + (found.length > 5 ? "; …" : "");
    searchMessage = found.length ? `Which one? ${some}` : `These results have no “${box.value}”.`;
    draw();
  }
}

function picker() {
  const shown = chosenCountries();
  const onsubmit = (event) => {
    event.preventDefault();
    search(event.target.elements.search, true);
  };
  const chip = ({ code, name }) =>
    h("button", { "aria-label": `Remove ${name}`, onclick: () => toggleCountry(code) }, `${name} ×`);
  return [
    h("div", { class: "controls" },
      h("form", { onsubmit },
        h("div", { class: "control" },
          h("label", { for: "search" }, DATA.places.map ? "Find a country, or click the map" : "Find a country"),
          h("input", { id: "search", type: "search", list: "names", autocomplete: "off", onchange: ({ target }) => search(target, false) })),
        h("button", {}, "Add"),
        h("datalist", { id: "names" }, DATA.places.countries.map(({ name }) => h("option", {}, name)))),
      h("div", { class: "chips" },
        shown.map(chip),
        shown.length > 1 && h("button", { id: "clear", onclick: () => chooseCountries([]) }, "Remove all"))),
    h("p", { id: "search-message", class: "flag", role: "status" }, searchMessage),
  ];
}
