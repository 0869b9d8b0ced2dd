// The page: what is typed goes in, and everything is worked out afresh. Text is set as text only.

const ETHANOL = "ethanol";
const words = data.words;
const compounds = new Map(data.compounds.map((compound) => [compound.name, compound]));
const sets = data.sets.map((set) => ({ ...set, rrf: new Map(set.rrf) }));
const byId = (id) => document.getElementById(id);

let typed = new Map(); // compound: the text of its area
let rows = [];
let aboutPaste = null;

const chosen = () => sets[byId("factors").value];
const local = (text) => String(text).replace(".", data.decimalMark);

// Four significant digits, and all the whole ones.
function figure(value) {
  const magnitude = Math.floor(Math.log10(value));
  if (magnitude < -4 || magnitude > 11) return local(value.toExponential(3));
  return local(value.toFixed(Math.max(3 - magnitude, 0)));
}

function show(element, value, format = figure) {
  element.textContent = value ? format(value) : "";
  element.title = value ? local(value) : "";
}

function tell(id, tone, texts) {
  const paragraph = (text) => Object.assign(document.createElement("p"), { className: tone, textContent: text });
  byId(id).replaceChildren(...texts.filter(Boolean).map(paragraph));
}

function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60000).toISOString().slice(0, 10);
}

function layOut() {
  const offered = chosen() ? [chosen()] : sets.filter((set) => set.dueOn);
  const filled = [...typed.keys()].filter((name) => typed.get(name));
  const wanted = new Set([...offered.flatMap((set) => [...set.rrf.keys()]), ...filled]);
  const names = new Set([ETHANOL, ...[...compounds.keys()].filter((name) => wanted.has(name)), ...wanted]);
  byId("rows").replaceChildren();
  rows = [...names].map((name) => {
    const row = byId("rows").insertRow();
    const [label, area, rrf, result, remark] = ["", "", "n", "n strong", ""].map((className) =>
      Object.assign(row.insertCell(), { className }),
    );
    label.textContent = compounds.get(name)?.shown ?? name;
    label.classList.toggle("strong", name === ETHANOL);
    const input = area.appendChild(document.createElement("input"));
    Object.assign(input, { value: typed.get(name) ?? "", inputMode: "decimal", autocomplete: "off" });
    input.setAttribute("aria-label", label.textContent);
    return { name, input, rrf, result, remark };
  });
  update();
}

function update() {
  const set = chosen();
  typed = new Map(rows.map((row) => [row.name, row.input.value]));
  const mark = decimalMarkOf([...typed.values()]);
  const peaks = rows.map((row) => ({ row, name: row.name, ...readArea(row.input.value, mark) }));
  const [ethanol, ...others] = peaks;
  const found = others.filter((peak) => peak.value || peak.problem);
  const usable = found.filter((peak) => ethanol.value && peak.value && set?.rrf.has(peak.name));
  const results = usable.map((peak) => set.rrf.get(peak.name) * set.ethanolDensityMgL * (peak.value / ethanol.value));
  const inScale = results.every((value) => value > 0 && Number.isFinite(value));
  const plausible = !set || sum(results) <= data.mostCongeners * set.ethanolDensityMgL;
  if (inScale) usable.forEach((peak, i) => (peak.mgLAa = results[i]));
  peaks.forEach((peak) => showPeak(peak, set));

  const general = set?.caveats.filter((caveat) => !caveat.compound).map((caveat) => caveat.text);
  tell("caveats", set ? "banner" : "warn", set ? [set.dueOn && today() > set.dueOn && set.overdue, ...general] : [words.choose]);
  tell("problems", "fail", [
    aboutPaste?.problem,
    found.length && !ethanol.value && words.noEthanol,
    inScale ? !plausible && words.ethanolSmall : words.outOfScale,
  ]);
  byId("pasted").hidden = !aboutPaste?.column;
  byId("rho").hidden = !set;
  byId("rho").lastElementChild.textContent = local(set?.ethanolDensityMgL);

  const pure = (peak) => compounds.get(peak.name)?.densityKgM3;
  const complete = set && ethanol.value && plausible && found.every((peak) => peak.mgLAa && pure(peak));
  const congeners = complete && found.map((peak) => [peak.mgLAa / set.ethanolDensityMgL, pure(peak)]);
  showStrength(congeners);
}

function showPeak(peak, set) {
  const { row, name, value, mgLAa, problem } = peak;
  const [low, high] = compounds.get(name)?.range ?? [];
  const warnings = [
    problem,
    !low && words.unknown,
    low && value && name !== ETHANOL && set && !set.rrf.has(name) && words.noRrf,
    ...(set?.caveats ?? []).map((caveat) => caveat.compound === name && caveat.text),
    mgLAa && high && !atMost(mgLAa, high.edge) && high.text,
    peak.hadThousands && fill(words.readAs, { value }),
  ].filter(Boolean);
  const notes = [
    name === ETHANOL ? !problem && words.standard : value === 0 && low && words.notDetected,
    mgLAa && low && !atMost(low.edge, mgLAa) && low.text,
    mgLAa && name === "methanol" && fill(words.methanol, { value: figure((mgLAa / data.methanolDensityMgL) * 100) }),
  ].filter(Boolean);
  show(row.rrf, set?.rrf.get(name));
  show(row.result, mgLAa);
  row.remark.textContent = [...warnings, ...notes].join("; ");
  row.remark.className = problem ? "fail" : warnings.length ? "warn" : "note";
}

function showStrength(congeners) {
  const [given, temperatureC] = ["density", "temperature"].map((id) => readFigure(byId(id).value));
  const density = given <= data.mostGCm3 ? given * 1000 : given;
  const asked = clean(byId("density").value);
  const problem = asked && outsideTheTables(density, temperatureC);
  const known = asked && !problem;
  const percent = (value) => local(value.toFixed(2));
  show(byId("apparent"), known && strengthPct(density, temperatureC, []), percent);
  show(byId("true"), known && congeners && strengthPct(density, temperatureC, congeners), percent);
  tell("strength-problems", problem ? "fail" : "warn", [problem, known && !congeners && words.noTrueStrength]);
}

function outsideTheTables(density, temperatureC) {
  const [coldest, warmest] = data.temperatureRangeC;
  if (!(coldest <= temperatureC && temperatureC <= warmest)) return words.badTemperature;
  const [low, high] = [1, 0].map((fraction) => densityKgM3(fraction, temperatureC));
  if (low <= density && density <= high) return null;
  return fill(words.badDensity, { low: local(low.toFixed(2)), high: local(high.toFixed(2)) });
}

// What is pasted replaces the last sample, even when it is refused: stale results would mislead.
function paste(event) {
  const text = event.clipboardData.getData("text");
  const start = rows.findIndex((row) => row.input === event.target);
  const isOneCell = !/[\t;\r\n]/.test(text.trimEnd());
  if (isOneCell || (start < 0 && event.target instanceof HTMLInputElement)) return;
  event.preventDefault();
  const from = Math.max(start, 0);
  aboutPaste = readPasted(text);
  if (aboutPaste.column?.length > rows.length - from) aboutPaste = { problem: words.tooLong };
  const above = rows.slice(0, from).map((row) => row.input.value);
  const cells = aboutPaste.column ? [...above, ...aboutPaste.column] : [];
  typed = aboutPaste.named ?? new Map(cells.map((cell, i) => [rows[i].name, cell]));
  layOut();
}

document.addEventListener("paste", paste);
document.addEventListener("input", (event) => {
  if (aboutPaste?.problem) aboutPaste = null;
  (event.target === byId("factors") ? layOut : update)();
});
byId("rows").addEventListener("keydown", (event) => {
  const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  const next = step && rows[rows.findIndex((row) => row.input === event.target) + step];
  if (!next) return;
  event.preventDefault();
  next.input.focus();
  next.input.select();
});
byId("clear").addEventListener("click", () => {
  [typed, aboutPaste, byId("density").value] = [new Map(), null, ""];
  layOut();
  rows[0].input.focus();
});
layOut();
