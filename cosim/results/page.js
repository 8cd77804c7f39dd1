// What every page has: the choice of units, and the figures that come whole in an element's `data-figure`.
"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
// Plotly reads tags in its labels.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const inUs = () => document.body.classList.contains("in-us");
const narrow = () => innerWidth < 600;
const CONFIG = { responsive: true, displayModeBar: false };
const PAPER = 690; // Pixels across A4, within its margins.
const redraws = [];

function usualLayout() {
  return {
    margin: { l: 58, r: 10, t: 28, b: 44 }, font: { family: "system-ui, sans-serif", size: narrow() ? 10 : 12 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" }, ...(narrow() && { dragmode: false }),
  };
}

// Returns a unit as it is shown, and the function that takes a value there. `us` is [unit, factor, offset], or null.
function converter(unit, us) {
  return inUs() && us ? [us[0], (value) => value * us[1] + us[2]] : [unit, (value) => value];
}

function drawFigures() {
  for (const element of document.querySelectorAll("[data-figure]")) {
    const { si, us } = JSON.parse(element.dataset.figure), [traces, layout] = (inUs() && us) || si;
    Plotly.react(element, traces, { ...usualLayout(), ...layout }, CONFIG);
  }
}

function fitPaper() {
  const width = document.querySelector("h1").offsetWidth;
  if (!matchMedia("print").matches) document.body.style.cssText = `--width: ${width}px; --zoom: ${PAPER / width}`;
}

redraws.push(drawFigures);
drawFigures();
fitPaper();
addEventListener("resize", fitPaper);
document.getElementById("units")?.addEventListener("click", () => {
  document.body.classList.toggle("in-us");
  redraws.forEach((redraw) => redraw());
});
