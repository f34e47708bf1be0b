// Draws a Gantt chart, and after each zoom labels those bars and dates for which there is room.
// Plotly's own labels would shrink to specks, and cost a measurement for every bar.
async function drawGantt(chart, data, layout, config) {
  const { names, bars, ticks } = layout.meta;
  const font = { family: "sans-serif", size: 11, color: "black" };
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `${font.size}px ${font.family}`;
  const widths = new Map();
  const widthOf = (text) => widths.get(text) ?? widths.set(text, ruler.measureText(text).width).get(text);
  const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

  function label() {
    const { xaxis, yaxis } = chart._fullLayout;
    const [left, right] = xaxis.range;
    const [bottom, top] = yaxis.range;
    const across = xaxis._length / (right - left);
    const down = yaxis._length / (bottom - top);
    const [x, y, text] = [[], [], []];
    for (const [job, start, end, middle, half] of bars) {
      const [from, to] = [Math.max(start, left), Math.min(end, right)];
      const room = (to - from) * across - 2;
      if (room < 5 || middle < top || middle > bottom || 2 * half * down < font.size - 2) continue;
      const fitting = [names[job - 1], String(job)].find((own) => own && widthOf(own) <= room);
      if (fitting) x.push((from + to) / 2), y.push(middle), text.push(escaped(fitting));
    }
    const chosen = [];
    for (const tick of ticks.filter(([time]) => left <= time && time <= right)) {
      if (chosen.every(([time]) => Math.abs(time - tick[0]) * across >= 90)) chosen.push(tick);
    }
    const dates = {
      "xaxis.tickvals": chosen.map(([time]) => time),
      "xaxis.ticktext": chosen.map(([, date]) => date.replace("\n", "<br>")),
    };
    const labels = { x: [x], y: [y], text: [text] };
    return Plotly.update(chart, labels, ticks.length ? dates : {}, [chart.data.length - 1]);
  }

  const labels = { type: "scatter", mode: "text", x: [], y: [], text: [], customdata: [] };
  const quiet = { hoverinfo: "skip", showlegend: false, textfont: font, unselected: { textfont: { color: "#555" } } };
  await Plotly.newPlot(chart, [...data, { ...labels, ...quiet }], { ...layout, meta: null }, config);
  await label();
  chart.on("plotly_relayout", label);
}
