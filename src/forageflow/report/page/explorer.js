"use strict";
// Each stock has a name, its rates, the marks today, low and high (or null), and curves: catch,
// biomass, and predators with their names. A curve has low, mid and high for each rate.
(() => {
  const part = (name) => document.getElementById("explorer-" + name);
  const stocks = JSON.parse(part("data").textContent);
  const [chooser, slider] = [part("stock"), part("rate")];
  const [BLUE, RED, INK] = ["#0072B2", "#D55E00", "#222222"];
  const options = { staticPlot: true, responsive: true };
  const frame = (title, more) => ({
    title: { text: title, font: { size: 15 }, x: 0.02 },
    font: { family: "system-ui, sans-serif", color: INK },
    margin: { l: 55, r: 15, t: 35, b: 45 },
    showlegend: false,
    ...more,
  });
  // Plotly reads some tags in its labels, and names are users' text.
  const label = (name) =>
    (name.length > 22 ? name.slice(0, 21) + "…" : name)
      .replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const short = (value) => String(Number((value * (1 + 1e-12)).toPrecision(2)));
  const change = (level) => {
    const points = Math.round(100 * (level - 1));
    return Number.isNaN(points) ? "unknown" : (points > 0 ? "+" : "") + (points || 0) + "%";
  };

  function at(stock, curve, rate) {
    const k = Math.max(stock.rates.findIndex((each) => each >= rate - 1e-9), 1);
    const share = (rate - stock.rates[k - 1]) / (stock.rates[k] - stock.rates[k - 1]);
    const read = (values) => (values[k - 1] ?? NaN) * (1 - share) + (values[k] ?? NaN) * share;
    return { name: curve.name, low: read(curve.low), mid: read(curve.mid), high: read(curve.high) };
  }

  function drawYield(stock, rate, caught) {
    const line = (y, more) => ({ x: stock.rates, y, mode: "lines", line: { width: 0 }, ...more });
    const upright = { yref: "paper", y0: 0, y1: 1, layer: "below" };
    const shapes = [{ type: "line", x0: stock.today, x1: stock.today, line: { dash: "dot", width: 1.5 }, ...upright }];
    if (stock.high !== null) {
      shapes.unshift({ type: "rect", x0: stock.low, x1: stock.high, fillcolor: "#BFE5D8", line: { width: 2, color: "#BFE5D8" }, ...upright });
    }
    const traces = [
      line(stock.catch.low),
      line(stock.catch.high, { fill: "tonexty", fillcolor: "rgba(0,114,178,0.18)" }),
      line(stock.catch.mid, { line: { color: BLUE, width: 2.5 } }),
      { x: [rate], y: [caught.mid], mode: "markers", marker: { size: 13, color: INK }, cliponaxis: false },
    ];
    const xaxis = { title: { text: "Fishing rate F, per year" }, range: [0, stock.rates.at(-1)] };
    const yaxis = { title: { text: "t/km² a year" }, rangemode: "tozero" };
    Plotly.react(part("yield"), traces, frame("Yield", { xaxis, yaxis, shapes }), options);
  }

  function drawPredators(stock, predators) {
    const shown = predators.slice(0, stock.shown);
    const levels = stock.predators.slice(0, stock.shown).flatMap((each) => [...each.low, ...each.mid]).filter((each) => each !== null);
    const bars = {
      type: "bar",
      orientation: "h",
      x: shown.map((each) => each.mid - 1),
      y: shown.map((_, k) => k),
      marker: { color: shown.map((each) => (each.mid < 1 ? RED : BLUE)) },
      error_x: { array: shown.map((each) => each.high - each.mid), arrayminus: shown.map((each) => each.mid - each.low), thickness: 1, color: INK },
    };
    const range = [Math.min(0.95, ...levels) - 1.02, Math.min(Math.max(1.03, ...levels), 3) - 0.98];
    const xaxis = { title: { text: "Change in biomass" }, tickformat: "+.0%", range };
    const yaxis = { tickvals: bars.y, ticktext: shown.map((each) => label(each.name)), autorange: "reversed", automargin: true };
    Plotly.react(part("predators"), [bars], frame("Predators, hardest hit first", { xaxis, yaxis }), options);
  }

  function listPredators(predators) {
    part("table").replaceChildren();
    for (const each of predators) {
      const row = part("table").insertRow();
      [each.name, change(each.mid), change(each.low) + " to " + change(each.high)].forEach((text, k) => {
        Object.assign(row.insertCell(), { textContent: text, className: k ? "n" : "" });
      });
    }
  }

  function draw() {
    const [stock, rate] = [stocks[chooser.selectedIndex], Number(slider.value)];
    const [caught, left] = [at(stock, stock.catch, rate), at(stock, stock.biomass, rate)];
    const predators = stock.predators.map((each) => at(stock, each, rate));
    slider.ariaValueText = "F = " + short(rate);
    part("text").textContent =
      `At F = ${short(rate)}, ${stock.name} yields ${short(caught.mid)} t/km² a year ` +
      `(${short(caught.low)} to ${short(caught.high)}), and settles at ` +
      `${Math.round(100 * left.mid)}% of its unfished biomass.`;
    drawYield(stock, rate, caught);
    drawPredators(stock, predators);
    listPredators(predators);
  }

  function reset() {
    const stock = stocks[chooser.selectedIndex];
    slider.max = stock.rates.at(-1);
    slider.value = stock.today;
    draw();
  }

  chooser.append(...stocks.map((stock) => new Option(stock.name)));
  chooser.addEventListener("change", reset);
  part("today").addEventListener("click", reset);
  slider.addEventListener("input", draw);
  reset();
})();
