// Draws the plots. Each shows the lowest and highest hour of every few pixels, so that peaks survive at any zoom.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const HOUR = 3600e3, BUCKETS = 900, hours = data.days.length * 24;
const timeOf = (hour) => (data.days[Math.floor(hour / 24)] * 24 + (hour % 24)) * HOUR;
const whole = [timeOf(0), timeOf(hours - 1)];
const plots = [];
let shown = whole;

function hourAt(time) {
  const day = data.days.findIndex((number) => (number + 1) * 24 * HOUR > time);
  return day < 0 ? hours : day * 24 + Math.max(0, Math.floor(time / HOUR) - data.days[day] * 24);
}

function line(trace) {
  trace.values ??= new Uint16Array(Uint8Array.from(atob(trace.steps), (letter) => letter.charCodeAt(0)).buffer);
  const first = Math.max(hourAt(shown[0]) - 1, 0), end = Math.min(hourAt(shown[1]) + 2, hours);
  const size = Math.ceil((end - first) / BUCKETS), picked = [];
  for (let start = first; start < end; start += size) {
    let low = start, high = start;
    for (let hour = start; hour < Math.min(start + size, end); hour++) {
      if (trace.values[hour] < trace.values[low]) low = hour;
      if (trace.values[hour] > trace.values[high]) high = hour;
    }
    picked.push(...new Set([Math.min(low, high), Math.max(low, high)]));
  }
  const digits = Math.min(Math.max(-Math.ceil(Math.log10(trace.step)), 0), 12);
  return {
    name: plain(trace.name), mode: "lines", line: { color: trace.colour, width: 1 },
    x: picked.map(timeOf), y: picked.map((hour) => +(trace.low + trace.step * trace.values[hour]).toFixed(digits)),
  };
}

function draw(plot) {
  return Plotly.react(plot.element, plot.traces.map(line), {
    margin: { l: 60, r: 10, t: 28, b: 36 }, hovermode: "x", showlegend: true, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", uirevision: 1 },
    xaxis: { type: "date", range: [...shown], hoverformat: "%Y-%m-%d %H:00" },
    yaxis: { title: { text: plain(plot.unit) }, fixedrange: true },
  }, { responsive: true, displaylogo: false, doubleClick: "autosize" });
}

function zoom(change) {
  const parse = (text) => typeof text === "number" ? text : Date.parse(text.replace(" ", "T") + (text.includes(":") ? "Z" : ""));
  if (change["xaxis.autorange"]) shown = whole;
  else if (change["xaxis.range[0]"]) shown = [parse(change["xaxis.range[0]"]), parse(change["xaxis.range[1]"])];
  else return;
  plots.forEach(draw);
}

function add(heading, plot) {
  const title = document.createElement("h3");
  title.append(heading);
  plot.element = Object.assign(document.createElement("div"), { className: "chart" });
  document.getElementById("charts").append(title, plot.element);
  plots.push(plot);
  draw(plot).then(() => plot.element.on("plotly_relayout", zoom));
}

data.charts.forEach((chart) => add(chart.title, chart));
if (data.columns.length) {
  const choice = document.createElement("select"), plot = { traces: [data.columns[0]], unit: data.columns[0].unit };
  choice.ariaLabel = "Column of hourly.csv";
  choice.append(...data.columns.map((column) => new Option(column.name)));
  choice.onchange = () => {
    const column = data.columns[choice.selectedIndex];
    draw(Object.assign(plot, { traces: [column], unit: column.unit }));
  };
  add(choice, plot);
}

if (data.cashFlow) {
  const { years, flows, totals, currency } = data.cashFlow;
  Plotly.newPlot("cash", [
    { type: "bar", name: "Cash flow", x: years, y: flows, marker: { color: flows.map((flow) => (flow < 0 ? "#c8402f" : "#2e8b6b")) } },
    { name: "Discounted total", x: years, y: totals, line: { color: "#1c2530" } },
  ], {
    margin: { l: 60, r: 10, t: 28, b: 40 }, hovermode: "x", legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    xaxis: { title: { text: "Year" } }, yaxis: { title: { text: plain(currency) } },
  }, { responsive: true, displaylogo: false });
}
