// One pair of axes. Its owner says which span to show; the height always fits what is in view.
import { uPlot } from "nicegui-uplot";

const FONT = "12px Roboto, sans-serif";
const AXIS = { stroke: "#55626e", font: FONT, labelFont: FONT, grid: { stroke: "#e9edf0", width: 1 }, ticks: { size: 4 } };
const PIXELS_A_DOT = 6;

// Never in the browser's own language, whose "1.000" may be a thousand.
function tickText(_, ticks, __, ___, step) {
  const places = [...Array(10).keys()].find((n) => Math.abs(step * 10 ** n - Math.round(step * 10 ** n)) < 1e-6) ?? 10;
  return ticks.map((tick) => (tick + 0).toFixed(places).replace("-", "−"));
}

export class Panel {
  constructor(host, traces, { label, timeLabel, topPx, onDrawn, onSelect, onCursor }) {
    Object.assign(this, { host, traces, span: [0, 1], range: [0, 1], chosen: null, pickup: null });
    const series = traces.map((trace) => ({
      stroke: () => (this.isDimmed(trace) ? "#55626e24" : trace.colour),
      width: trace.width_px,
      dash: trace.dashed ? [7 * devicePixelRatio, 4 * devicePixelRatio] : undefined,
      pxAlign: 0,
      points: { show: () => this.showsDots(trace), size: 5, width: 0, fill: trace.panel === "probes" ? trace.colour : "#17222c" },
    }));
    const options = {
      ...this.size(),
      padding: [topPx, 18, 0, 0],
      legend: { show: false },
      series: [{}, ...series],
      scales: { x: { time: false, range: () => this.span }, y: { range: () => this.range } },
      axes: [
        { ...AXIS, values: timeLabel ? tickText : () => [], space: 80, size: timeLabel ? 24 : 8, label: timeLabel, labelSize: 18 },
        { ...AXIS, values: tickText, size: 54, label, labelSize: 18 },
      ],
      cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: 4 }, bind: { dblclick: () => null } },
      hooks: {
        drawClear: [() => this.shadePickup()],
        draw: [onDrawn],
        setCursor: [(plot) => onCursor(plot.cursor.left < 0 ? null : plot.posToVal(plot.cursor.left, "x"))],
        setSelect: [
          (plot) => {
            const { left, width } = plot.select;
            plot.setSelect({ left: 0, width: 0 }, false);
            if (width > 0) onSelect([left, left + width].map((x) => plot.posToVal(x, "x")));
          },
        ],
      },
    };
    this.plot = new uPlot(options, [[], ...traces.map(() => [])], host);
  }

  size() {
    return { width: Math.max(this.host.clientWidth, 120), height: Math.max(this.host.clientHeight, 50) };
  }

  // The plotting area, in the host's pixels.
  get box() {
    const { left, top, width, height } = this.plot.bbox;
    return Object.fromEntries(Object.entries({ left, top, width, height }).map(([k, v]) => [k, v / uPlot.pxRatio]));
  }

  x(ms) {
    return this.box.left + ((ms - this.span[0]) / (this.span[1] - this.span[0])) * this.box.width;
  }

  y(value) {
    return this.box.top + ((this.range[1] - value) / (this.range[1] - this.range[0])) * this.box.height;
  }

  isDimmed(trace) {
    return this.chosen !== null && trace.label !== this.chosen;
  }

  showsDots(trace) {
    const roomy = trace.count(this.span) * PIXELS_A_DOT < this.box.width;
    return trace.is_samples && !this.isDimmed(trace) && trace.isComplete(this.span) && roomy;
  }

  show(span, { chosen = null, pickup = null, heights = [] }) {
    Object.assign(this, { span, pickup, chosen: this.traces.some((trace) => trace.label === chosen) ? chosen : null });
    const tables = this.traces.map((trace) => (trace.hidden ? [[], []] : trace.within(span)));
    this.range = this.fitted(tables.filter((_, at) => !this.isDimmed(this.traces[at])), heights);
    this.plot.setData(uPlot.join(tables));
  }

  // The spark's pickup can dwarf the explosion, so it counts only once the view has closed in on it.
  fitted(tables, heights) {
    const { pickup, span } = this;
    const skipped = pickup && span[1] - span[0] > 4 * (pickup[1] - pickup[0]) ? pickup : [NaN, NaN];
    let [low, high] = [Math.min(...heights), Math.max(...heights)];
    for (const [ms, values] of tables) {
      if (ms[0] > span[1] || ms.at(-1) < span[0]) continue;
      values.forEach((value, at) => {
        if (value === null || (ms[at] >= skipped[0] && ms[at] <= skipped[1])) return;
        [low, high] = [Math.min(low, value), Math.max(high, value)];
      });
    }
    if (low > high) return [0, 1];
    const height = high - low || Math.abs(high) / 100 || 1e-3;
    const headroom = heights.length ? Math.min(44 / this.box.height, 0.3) : 0.05;
    return [low - 0.05 * height, high + headroom * height];
  }

  shadePickup() {
    if (!this.pickup) return;
    const { ctx, bbox } = this.plot;
    const [from, to] = this.pickup.map((ms) => Math.min(Math.max(this.x(ms) * uPlot.pxRatio, bbox.left), bbox.left + bbox.width));
    if (to <= from) return;
    ctx.save();
    ctx.fillStyle = "#fdf1d0";
    ctx.fillRect(from, bbox.top, to - from, bbox.height);
    ctx.restore();
  }
}
