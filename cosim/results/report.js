// Draws the plots over time. Each shows the range of every month or day, and single hours once they can be told apart.
"use strict";
const HOUR = 3600e3, hours = data.days.length * 24, MOST_HOURS = 45 * 24, MOST_DAYS = 400;
const timeOf = (hour) => (data.days[Math.floor(hour / 24)] * 24 + (hour % 24)) * HOUR;
const whole = [timeOf(0), timeOf(hours - 1)];
const monthOf = data.days.map((day) => new Date(day * 24 * HOUR).getUTCMonth());
const plots = [];
let shown = whole;

function hourAt(time) {
  const day = data.days.findIndex((number) => (number + 1) * 24 * HOUR > time);
  return day < 0 ? hours : day * 24 + Math.max(0, Math.floor(time / HOUR) - data.days[day] * 24);
}

// Returns the hour at which each point begins, and then the end of the last.
function edges() {
  const first = Math.max(hourAt(shown[0]) - 1, 0), end = Math.min(hourAt(shown[1]) + 2, hours), found = [first];
  for (let hour = first + 1; hour < end; hour++) {
    const day = hour / 24, newMonth = monthOf[day] !== monthOf[day - 1];
    if (end - first <= MOST_HOURS || (hour % 24 === 0 && (end - first <= 24 * MOST_DAYS || newMonth))) found.push(hour);
  }
  return [...found, end];
}

function lines(trace, starts, convert) {
  trace.values ??= new Uint16Array(Uint8Array.from(atob(trace.steps), (letter) => letter.charCodeAt(0)).buffer);
  const digits = Math.min(Math.max(-Math.ceil(Math.log10(trace.step)), 0), 12);
  const value = (steps) => +convert(trace.low + trace.step * steps).toFixed(digits);
  const spans = starts.slice(1).map((end, index) => trace.values.subarray(starts[index], end));
  const x = spans.map((span, index) => timeOf(starts[index] + (span.length >> 1)));
  const each = (measure) => spans.map((span) => value(measure(span)));
  const common = { x, name: plain(trace.name), legendgroup: trace.name, mode: "lines" };
  const mean = { ...common, y: each((span) => span.reduce((a, b) => a + b, 0) / span.length), line: { color: trace.colour, width: 1.3 } };
  if (spans.every((span) => span.length === 1) || !trace.ranged) return [mean];
  const edge = { ...common, showlegend: false, line: { width: 0, color: trace.colour } };
  return [
    { ...edge, name: "lowest", y: each((span) => Math.min(...span)) },
    { ...edge, name: "highest", y: each((span) => Math.max(...span)), fill: "tonexty", fillcolor: `${trace.colour}40` },
    mean,
  ];
}

function draw(plot) {
  const starts = edges(), [unit, convert] = converter(plot.unit, plot.us), usual = usualLayout();
  const limits = Object.entries(plot.limits ?? {}).map(([name, value]) => ({
    name, mode: "lines", x: whole, y: [value, value].map(convert), hoverinfo: "skip",
    line: { color: value === Math.min(...Object.values(plot.limits)) ? "#111111" : "#c8402f", width: 1.3, dash: "dash" },
  }));
  return Plotly.react(plot.element, [...plot.traces.flatMap((trace) => lines(trace, starts, convert)), ...limits], {
    ...usual, margin: { ...usual.margin, b: 36 }, hovermode: "x", showlegend: true, legend: { ...usual.legend, traceorder: "normal", uirevision: 1 },
    xaxis: { type: "date", range: [...shown], hoverformat: "%Y-%m-%d %H:00" },
    yaxis: { title: { text: plain(unit) }, fixedrange: true },
  }, { ...CONFIG, doubleClick: "autosize" });
}

function zoom(change) {
  const parse = (text) => typeof text === "number" ? text : Date.parse(text.replace(" ", "T") + (text.includes(":") ? "Z" : ""));
  if (change["xaxis.autorange"]) shown = whole;
  else if (change["xaxis.range[0]"]) shown = [parse(change["xaxis.range[0]"]), parse(change["xaxis.range[1]"])];
  else return;
  plots.forEach(draw);
}

function add(heading, plot, className = "") {
  const block = Object.assign(document.createElement("div"), { className: `block ${className}` }), title = document.createElement("h3");
  title.append(heading);
  plot.element = Object.assign(document.createElement("div"), { className: "chart plot" });
  block.append(title, plot.element);
  document.getElementById("charts").append(block);
  plots.push(plot);
  draw(plot).then(() => plot.element.on("plotly_relayout", zoom));
}

data.charts.forEach((chart) => add(chart.title, chart));
if (data.columns.length) {
  const choice = document.createElement("select"), chosen = (column) => ({ traces: [column], unit: column.unit, us: column.us });
  const plot = chosen(data.columns[0]);
  choice.ariaLabel = "Any output";
  choice.append(...data.columns.map((column) => new Option(column.name)));
  choice.onchange = () => draw(Object.assign(plot, chosen(data.columns[choice.selectedIndex])));
  add(choice, plot, "on-screen");
}
redraws.push(() => plots.forEach(draw));
