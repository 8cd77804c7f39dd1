// Plots any figure of the variants against any setting or figure, with a line for each value of the other settings.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const rows = data.rows.filter((row) => row.status !== "failed");
const settings = [...data.settings, ...(rows.some((row) => row.name) ? ["name"] : [])];
const figures = data.columns.filter((name) => !["variant", "rank", "name", "status", "error"].includes(name) && !settings.includes(name));
const label = (text) => plain(String(text).replace("components.", ""));
const cell = (value) => (typeof value === "string" ? plain(value) : value);

function chooser(title, names, first) {
  const select = document.createElement("select");
  select.ariaLabel = title;
  select.append(...names.map((name) => new Option(name, name, false, name === first)));
  select.onchange = draw;
  return select;
}

function draw() {
  const groups = new Map(), others = settings.filter((name) => name !== x.value);
  for (const row of rows) {
    const key = others.filter((name) => name in row).map((name) => label(name === "name" ? row.name : `${name} = ${row[name]}`)).join(", ");
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  const traces = [...groups].sort((a, b) => a[0].localeCompare(b[0], "en", { numeric: true })).map(([name, group]) => {
    group.sort((a, b) => (a[x.value] > b[x.value] ? 1 : -1));
    return {
      name, mode: settings.includes(x.value) ? "lines+markers" : "markers",
      x: group.map((row) => cell(row[x.value])), y: group.map((row) => row[y.value]),
      text: group.map((row) => plain(row.rank ? `rank ${row.rank}` : row.status)),
      marker: { size: group.map((row) => (row.rank === 1 ? 18 : 9)), symbol: group.map((row) => (row.rank === 1 ? "star" : row.status === "ok" ? "circle" : "x-open")) },
    };
  });
  Plotly.react("comparison", traces, {
    margin: { l: 70, r: 10, t: 36, b: 50 }, showlegend: groups.size > 1 && groups.size <= 20,
    xaxis: { title: { text: label(x.value) } }, yaxis: { title: { text: label(y.value) } },
  }, { responsive: true, displaylogo: false });
}

const distinct = (name) => new Set(rows.map((row) => row[name])).size;
const x = chooser("Across", [...settings, ...figures], [...settings].sort((a, b) => distinct(b) - distinct(a))[0]);
const y = chooser("Up", figures, data.shown.find((name) => figures.includes(name)));
document.getElementById("choices").append(y, " against ", x, " The star is the best; crosses miss a requirement.");
draw();
