// What every page has: the figures that come whole in an element's `data-figure`.
"use strict";
// Plotly reads tags in its labels.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;");

for (const element of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(element.dataset.figure);
  const usual = { margin: { l: 60, r: 10, t: 28, b: 44 }, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" } };
  Plotly.newPlot(element, data, { ...usual, ...layout }, { responsive: true, displaylogo: false });
}
