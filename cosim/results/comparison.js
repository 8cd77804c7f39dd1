// Plots any figure of the variants against any setting or figure, with a line for each value of the other settings.
"use strict";
{
  const { labels, columns, shown: main } = data.sweep, rows = data.sweep.rows.filter((row) => row.status !== "failed");
  const settings = [...data.sweep.settings, ...(rows.some((row) => row.name) ? ["name"] : [])];
  const figures = columns.filter((name) => !["variant", "rank", "name", "status", "error"].includes(name) && !settings.includes(name));
  const unitOf = (name) => converter(labels[name].unit, labels[name].us);
  const title = (name) => plain([labels[name].title, unitOf(name)[0]].filter(Boolean).join(", "));
  const cell = (row, name) => (typeof row[name] === "number" ? unitOf(name)[1](row[name] * labels[name].scale) : row[name] == null ? null : plain(row[name]).replaceAll("_", " "));
  const short = (value) => (typeof value === "number" ? +value.toPrecision(4) : value);
  const named = (row, name) => (name === "name" ? cell(row, name) : `${plain(labels[name].title)} ${short(cell(row, name))} ${plain(unitOf(name)[0])}`.trim());

  function chooser(purpose, names, first) {
    const select = document.createElement("select");
    select.ariaLabel = purpose;
    select.append(...names.map((name) => new Option(labels[name].title, name, false, name === first)));
    select.onchange = compare;
    return select;
  }

  function compare() {
    const groups = new Map(), others = settings.filter((name) => name !== x.value && (name === "name" || !settings.includes("name") || data.sweep.grid.includes(name)));
    for (const row of rows) {
      const key = others.filter((name) => name in row).map((name) => named(row, name)).join(", ");
      groups.set(key, [...(groups.get(key) ?? []), row]);
    }
    const traces = [...groups].sort((a, b) => a[0].localeCompare(b[0], "en", { numeric: true })).map(([name, group]) => {
      group.sort((a, b) => (a[x.value] > b[x.value] ? 1 : -1));
      return {
        name, mode: settings.includes(x.value) && x.value !== "name" ? "lines+markers" : "markers",
        x: group.map((row) => cell(row, x.value)), y: group.map((row) => cell(row, y.value)),
        text: group.map((row) => plain(row.rank ? `rank ${row.rank}` : row.verdict)),
        marker: { size: group.map((row) => (row.rank === 1 ? 18 : 9)), symbol: group.map((row) => (row.rank === 1 ? "star" : row.status === "ok" ? "circle" : "x-open")) },
      };
    });
    Plotly.react("comparison", traces, {
      ...usualLayout(), margin: { l: 70, r: 10, t: 36, b: 50 }, showlegend: groups.size > 1 && groups.size <= 20,
      xaxis: { title: { text: title(x.value) }, automargin: true }, yaxis: { title: { text: title(y.value) } },
    }, CONFIG);
  }

  const distinct = (name) => new Set(rows.map((row) => row[name])).size;
  const x = chooser("Across", [...settings, ...figures], [...settings].sort((a, b) => distinct(b) - distinct(a))[0]);
  const y = chooser("Up", figures, main.find((name) => figures.includes(name)));
  document.getElementById("choices").append(y, " against ", x, " The star is the best; crosses miss a requirement.");
  redraws.push(compare);
  compare();
}
