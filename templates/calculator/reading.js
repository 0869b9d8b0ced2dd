// Names, numbers and pasted tables, read as gc_exports.tolerant and the catalogue read them.

const LOOK_ALIKES = new Map([..."авеёкмнорстухі"].map((letter, i) => [letter, "abeekmhopctyxi"[i]]));
const TOTAL = /^(сумма|итого|всего|среднее|totals?|sum|mean|average)[: ]*$/i;

function clean(text) {
  return text.replace(/[\u00ad\u200b\u200e\u200f\u2060\ufeff]/g, "").replace(/\s+/g, " ").trim();
}

function fold(text) {
  const letters = [...text.normalize("NFKC").toLowerCase()].map((c) => LOOK_ALIKES.get(c) ?? c);
  const parts = letters.join("").split(/(?<=\d)[^\p{L}\p{N}]+(?=\d)/u);
  return parts.map((part) => part.replace(/[^\p{L}\p{N}]+/gu, "")).join(".");
}

const bySpelling = new Map(data.compounds.flatMap((c) => c.spellings.map((s) => [fold(s), c.name])));

function compoundNamed(label) {
  const bare = label
    .replace(/\s*\((?:cas|istd|is|impure|вс|вн\.?\s*ст\.?)\)|\s+istd$/gi, "")
    .replace(/^(.+), (.+-)$/, "$2$1");
  return bySpelling.get(fold(label)) ?? bySpelling.get(fold(bare));
}

function spelling(mark, grouping) {
  const groups = (separators) => `[1-9]\\d{0,2}(?:[${separators}]\\d{3})+`;
  const whole = `\\d+|${groups(" '’")}|${groups(grouping)}(?![eE])`;
  return new RegExp(`^[+-]?(?:(?:${whole})(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:[eE][+-]?\\d+)?$`);
}

const SPELLINGS = [[".", spelling(".", ","), /[, '’]/g], [",", spelling(",", "."), /[. '’]/g]];

// The value under each decimal mark that fits, the point first.
function readings(cell) {
  const text = clean(cell).replaceAll("\u2212", "-").replace(/^'/, "");
  const values = SPELLINGS.filter(([, pattern]) => pattern.test(text)).map(
    ([mark, , grouping]) => [mark, Number(text.replace(grouping, "").replace(",", "."))],
  );
  return new Map(values.filter(([, value]) => Number.isFinite(value)));
}

function decimalMarkOf(cells) {
  const proofs = cells.map(readings).filter((found) => found.size === 1);
  const marks = new Set(proofs.flatMap((found) => [...found.keys()]));
  return marks.size === 1 ? [...marks][0] : null;
}

// `value` is 0 for a peak that was not detected. An empty cell has neither a value nor a problem.
function readArea(cell, mark) {
  const text = clean(cell);
  if (!text) return {};
  if (data.notDetected.includes(text.toLowerCase())) return { value: 0 };
  const found = readings(text);
  if (!found.size) return { problem: data.words.notANumber };
  if (found.size === 2 && !mark && text.includes(",")) return { problem: data.words.ambiguous };
  const value = found.get(mark) ?? [...found.values()][0];
  if (value < 0) return { problem: data.words.negative };
  return { value, hadThousands: value > Math.min(...found.values()) };
}

// Neither a density nor a temperature has thousands, so a comma is a decimal mark.
function readFigure(text) {
  const found = readings(text);
  return found.get(text.includes(".") ? "." : ",") ?? [...found.values()][0] ?? NaN;
}

function columnsHeaded(row, key) {
  const headings = data.headings[key].map(fold);
  return row.flatMap((cell, i) => (headings.includes(fold(cell)) && !cell.includes("%") ? [i] : []));
}

// One of: `column`, the cells from the top; `named`, a map from compounds to cells; `problem`.
function readPasted(text) {
  const unquoted = text.replace(/"([^"\t]*)"/g, (_, cell) => clean(cell));
  const separator = unquoted.includes("\t") ? "\t" : ";";
  const rows = unquoted.trimEnd().split(/\r\n|\r|\n/).map((line) => line.split(separator).map(clean));
  const top = rows.findIndex((row) => columnsHeaded(row, "compound").length);
  if (top >= 0) {
    const [names, areas] = ["compound", "area"].map((key) => columnsHeaded(rows[top], key));
    if (names.length !== 1 || areas.length !== 1) return { problem: data.words.columns };
    return readNamed(rows.slice(top + 1), names[0], areas[0]);
  }
  const used = new Set(rows.flatMap((row) => row.flatMap((cell, i) => (cell ? [i] : []))));
  const [first, second, third] = [...used].sort((a, b) => a - b);
  if (third !== undefined) return { problem: data.words.columns };
  const body = rows.slice(columnsHeaded(rows[0], "area").length ? 1 : 0);
  if (second !== undefined) return readNamed(body, first, second);
  return { column: body.map((row) => row[first] ?? "") };
}

function readNamed(rows, nameColumn, areaColumn) {
  const named = new Map();
  for (const row of rows) {
    const label = row[nameColumn] ?? "";
    if (!fold(label) || TOTAL.test(label)) continue;
    const name = compoundNamed(label) ?? label;
    if (named.has(name)) return { problem: fill(data.words.twice, { name: label }) };
    named.set(name, row[areaColumn] || "-");
  }
  return { named };
}

function fill(template, values) {
  return template.replace(/\{(\w+)\}/g, (_, key) => values[key]);
}
