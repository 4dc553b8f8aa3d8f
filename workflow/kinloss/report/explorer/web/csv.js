// Saving what a chart shows.

function csvCell(value) {
  if (typeof value === "number") return Number.isNaN(value) ? "" : String(Number(value.toPrecision(6)));
  // A spreadsheet would run these as formulas; the result tables guard them in the same way.
  const text = value.replace(/^('*[=+@-])/, "'$1");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** A point's cells, under the names that the result tables use. */
function valueCells({ column, unit }, { value, low, high, countries }, hasBand) {
  return {
    [column]: value,
    ...(hasBand && { [`${column}_low`]: low, [`${column}_high`]: high }),
    unit: unit === "%" ? "fraction" : unit,
    ...(countries && { countries }),
  };
}

/** `rows` is called on a click. Made-up data keep their warning, in a column of its own. */
function saveButton(view, name, rows) {
  const { caveat } = view.provenance;
  const onclick = () => {
    const records = rows().map((row) => ({ ...row, ...(caveat && { caveat }) }));
    const lines = [Object.keys(records[0] ?? {}), ...records.map(Object.values)];
    const text = lines.map((cells) => `${cells.map(csvCell).join(",")}\n`).join("");
    const link = document.createElement("a");
    // The byte order mark tells Excel that names are in UTF-8.
    link.href = URL.createObjectURL(new Blob(["\ufeff", text], { type: "text/csv" }));
    link.download = `${view.study}_${name}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  };
  return h("button", { id: `save-${name}`, class: "save", onclick }, "Save these data as CSV");
}
