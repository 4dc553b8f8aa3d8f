// From countries to a region, by the rules of the studies' own regional tables.

/** Linear between the sorted values, as numpy's default is. */
function percentile(sorted, percent) {
  const position = ((sorted.length - 1) * percent) / 100;
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (above - below) * (position % 1);
}

function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** Counts add up. Other measures have a median or a weighted mean, and two percentiles. */
function regrouped(members, measure, at, { statistic, low, high, skipsGaps }) {
  const where = { ...at };
  const of = ({ table, column }, country) => {
    where.country = country;
    return TABLES[table].get(column, where);
  };
  const covered = skipsGaps ? members.filter((code) => !Number.isNaN(of(measure, code))) : members;
  const values = covered.map((code) => of(measure, code));
  const point = { value: NaN, low: NaN, high: NaN, countries: covered.length };
  if (!values.length || values.some(Number.isNaN)) return point;
  if (!measure.weight) return { ...point, value: sum(values) };
  const sorted = Float64Array.from(values).sort();
  point.low = percentile(sorted, low);
  point.high = percentile(sorted, high);
  if (statistic === "median") return { ...point, value: percentile(sorted, 50) };
  const weights = covered.map((code) => of(measure.weight, code));
  return { ...point, value: sum(values.map((value, i) => value * weights[i])) / sum(weights) };
}
