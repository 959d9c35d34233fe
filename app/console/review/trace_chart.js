// The pressure, the burning rate and the probes, one above the other on one time axis. Text from files is only ever bound as text.
import { Panel, Trace, placeFlags, placeLabels } from "ventlab-drawing";

const FEWEST_STEPS = 6;
const ASK_AGAIN_MS = 3000;
const FLAGS_PX = 46;
const TITLES = { pressure: "Overpressure", burning: "Burning", probes: "Probes" };
const inMs = (span) => span && span.map((seconds) => 1e3 * seconds);

export default {
  props: { chart: Object, version: Number, editable: Boolean, compact: Boolean },
  template: `
    <div class="rv-chart" :data-from-ms="span[0]" :data-to-ms="span[1]" :data-settled="settled">
      <div class="rv-chart-bar">
        <div class="rv-legend">
          <button v-for="entry in legend" type="button" :aria-pressed="!entry.hidden" :title="entry.label"
                  @click="toggle(entry.label)">
            <i :style="{ borderColor: entry.colour, borderTopStyle: entry.dashed ? 'dashed' : 'solid' }"></i>
            <span>{{ entry.label }}</span>
          </button>
          <span v-if="chart.pickup_s" class="rv-pickup"><i></i>spark pickup</span>
        </div>
        <button type="button" class="vl-button" @click="go(spanOf('event_s'))">Event</button>
        <button type="button" class="vl-button" @click="go(spanOf('record_s'))">Whole record</button>
        <button type="button" class="vl-button" aria-label="Zoom out" @click="zoom(2, 0.5)">−</button>
        <button type="button" class="vl-button" aria-label="Zoom in" @click="zoom(0.5, 0.5)">+</button>
      </div>
      <div v-for="name in names" :key="name" :class="['rv-panel', 'rv-' + name]" @wheel.prevent="wheel"
           @mousedown.capture="pan" @dblclick="go(spanOf('event_s'))">
        <div class="rv-host" :ref="name"></div>
        <svg>
          <g v-for="mark in placed[name]" :stroke="mark.colour">
            <path v-if="mark.label" :d="mark.path" :class="{ 'rv-guide': mark.guide }" />
            <circle v-if="mark.kind === 'peak'" :cx="mark.x" :cy="mark.y" r="4" :fill="mark.hollow ? '#fff' : mark.colour" />
          </g>
        </svg>
        <div v-for="mark in placed[name]?.filter((each) => each.label && !each.guide)" :key="mark.key" :data-mark="mark.name"
             :class="['rv-mark', { 'rv-movable': editable && mark.name, 'rv-chosen': mark.name === chosen }]"
             :style="{ left: mark.left + 'px', top: mark.top + 'px', borderColor: mark.colour }" :title="mark.hint"
             @pointerdown="grab($event, mark)" @pointermove="drag" @pointerup="release" @pointercancel="letGo"
             @dblclick.stop>{{ mark.text }}</div>
      </div>
      <div v-if="!compact" class="rv-chart-foot">
        <span>{{ readout || "Drag or turn the wheel to zoom. Hold Shift to pan." + (editable ? " Drag a name to move it." : "") }}</span>
        <span class="rv-detail">{{ detail }}</span>
      </div>
    </div>`,
  data: () => ({ span: [0, 1], legend: [], placed: {}, chosen: null, readout: "", detail: "", settled: false }),
  computed: {
    names() {
      return [...new Set(this.chart.lines.map((line) => line.panel))];
    },
  },
  mounted() {
    Object.assign(this, { panels: {}, traces: [], held: null, asking: null });
    this.span = this.spanOf("event_s");
    this.build();
    this.watcher = new ResizeObserver(() => this.resize());
    this.watcher.observe(this.$el);
    document.fonts.ready.then(() => this.resize());
  },
  unmounted() {
    this.watcher.disconnect();
    clearTimeout(this.asking);
    cancelAnimationFrame(this.frame);
    this.takeDown();
  },
  watch: {
    version() {
      if (this.zero !== this.chart.zero) this.span = this.spanOf("event_s");
      this.$nextTick(this.build);
    },
  },
  methods: {
    spanOf(name) {
      return inMs(this.chart[name]);
    },
    topPanel() {
      return this.panels[this.names[0]];
    },
    takeDown() {
      Object.values(this.panels).forEach((panel) => panel.plot.destroy());
      this.panels = {};
    },
    build() {
      const before = new Map(this.traces.map((trace) => [trace.label, trace]));
      this.takeDown();
      this.traces = this.chart.lines.map((line) => new Trace(line));
      for (const trace of this.traces) {
        const old = before.get(trace.label);
        trace.hidden = old?.hidden ?? trace.hidden;
        if (old && this.zero === this.chart.zero) trace.letIn(old.part); // for the moment until its own comes
      }
      Object.assign(this, { zero: this.chart.zero, held: null });
      for (const name of this.names) {
        const traces = this.traces.filter((trace) => trace.panel === name);
        const units = [...new Set(traces.map((trace) => trace.unit))].filter(Boolean).join(" or ");
        this.panels[name] = new Panel(this.$refs[name][0], traces, {
          label: [TITLES[name], name !== "burning" && units].filter(Boolean).join(", "),
          timeLabel: name === this.names.at(-1) ? `Time from ${this.zero}, ms` : undefined,
          topPx: name === "probes" ? FLAGS_PX : 8,
          onDrawn: () => this.place(),
          onSelect: (span) => this.go(span),
          onCursor: (ms) => this.read(name, ms),
        });
      }
      this.go(this.span);
    },
    resize() {
      Object.values(this.panels).forEach((panel) => panel.plot.setSize(panel.size()));
      this.go(this.span);
    },

    go([from, to]) {
      const [first, last] = this.spanOf("record_s");
      const width = Math.min(Math.max(to - from, FEWEST_STEPS * 1e3 * this.chart.step_s), last - first);
      const start = Math.min(Math.max((from + to - width) / 2, first), last - width);
      this.span = [start, start + width];
      this.settled = false;
      this.drawSoon();
      this.ask();
    },
    zoom(factor, share) {
      const [from, to] = this.span;
      const width = Math.max((to - from) * factor, FEWEST_STEPS * 1e3 * this.chart.step_s);
      const start = from + share * (to - from - width);
      this.go([start, start + width]);
    },
    shift(span, pixels) {
      this.go(span.map((ms) => ms + (pixels / this.topPanel().box.width) * (span[1] - span[0])));
    },
    wheel(event) {
      const area = this.topPanel().plot.over.getBoundingClientRect();
      const [across, down] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? 33 : 1));
      if (event.shiftKey || Math.abs(across) > Math.abs(down)) return this.shift(this.span, across || down);
      this.zoom(Math.exp(down / 350), Math.min(Math.max((event.clientX - area.left) / area.width, 0), 1));
    },
    pan(down) {
      if (!(down.shiftKey || down.button === 1)) return;
      down.stopPropagation();
      down.preventDefault();
      const span = this.span;
      const move = (event) => this.shift(span, down.clientX - event.clientX);
      addEventListener("mousemove", move);
      addEventListener("mouseup", () => removeEventListener("mousemove", move), { once: true });
    },

    // One question at a time, so that a slow browser never builds a queue on the server.
    ask() {
      if (this.asking !== null) return;
      this.asking = setTimeout(() => this.answered(), ASK_AGAIN_MS);
      this.$emit("window", { span_ms: [...this.span], pixels: this.topPanel().box.width * devicePixelRatio });
    },
    receive(version, span, windows) {
      if (version === this.version && windows.length === this.traces.length) {
        windows.forEach((packed, at) => this.traces[at].receive(packed));
        this.settled = span.every((ms, at) => ms === this.span[at]);
        this.draw();
      }
      this.answered();
    },
    answered() {
      clearTimeout(this.asking);
      this.asking = null;
      if (!this.settled) this.ask();
    },

    drawSoon() {
      cancelAnimationFrame(this.frame);
      this.frame = requestAnimationFrame(this.draw);
    },
    draw() {
      const heights = this.marksInView("peak").map((mark) => mark.pressure_bar);
      const pickup = inMs(this.chart.pickup_s);
      this.panels.pressure?.show([...this.span], { pickup, heights });
      this.panels.burning?.show([...this.span], { pickup });
      this.panels.probes?.show([...this.span], { pickup, chosen: this.chosen });
      const pressures = this.traces.filter((trace) => trace.panel === "pressure");
      const entries = pressures.map(({ label, group, colour, dashed, hidden }) => ({ label: group || label, colour, dashed, hidden }));
      this.legend = [...new Map(entries.map((entry) => [entry.label, entry])).values()];
      if (this.settled) this.detail = this.describe(this.topPanel()?.traces.find((trace) => !trace.hidden));
    },
    describe(trace) {
      if (!trace) return "";
      const points = trace.is_samples ? "samples" : "computed points";
      if (trace.isComplete(this.span)) return `${trace.label}: all ${trace.count(this.span)} ${points} in view are drawn`;
      return `${trace.label}: ${trace.part.samples.toLocaleString("en")} ${points}, thinned to their highs and lows`;
    },
    read(name, ms) {
      const panel = this.panels[name];
      if (ms === null || !panel) return (this.readout = "");
      const shown = panel.traces.filter((trace) => !trace.hidden && !panel.isDimmed(trace) && trace.nearest(ms) !== null);
      const values = shown.map((trace) => `${trace.label} ${trace.nearest(ms).toPrecision(3)} ${trace.unit}`);
      this.readout = [`${ms.toFixed(this.places())} ms`, ...(values.length > 4 ? [] : values)].join(" · ");
    },
    places() {
      return Math.min(Math.max(Math.ceil(3 - Math.log10(this.span[1] - this.span[0])), 0), 4);
    },
    toggle(label) {
      for (const trace of this.traces) if ((trace.group || trace.label) === label) trace.hidden = !trace.hidden;
      this.draw();
    },
    choose(probe) {
      this.chosen = this.chosen === probe ? null : probe;
      this.draw();
    },

    marksInView(kind) {
      const hidden = new Set(this.traces.filter((trace) => trace.hidden).map((trace) => trace.label));
      return this.chart.marks
        .map((mark, key) => ({ ...mark, key, ms: this.held?.key === key ? this.held.ms : 1e3 * mark.time_s }))
        .filter((mark) => mark.kind === kind && !hidden.has(mark.name) && mark.ms >= this.span[0] && mark.ms <= this.span[1]);
    },
    place() {
      const { pressure, burning, probes } = this.panels;
      if (!this.topPanel()) return;
      const shown = (mark) => ({
        ...mark,
        x: this.topPanel().x(mark.ms),
        text: mark.label + (this.held?.key === mark.key && this.held.moved ? ` ${mark.ms.toFixed(this.places())}` : mark.manual ? "*" : ""),
        hint: `${mark.hint || mark.label} at ${mark.ms.toFixed(2)} ms${mark.manual ? ", set by hand" : ""}`,
      });
      const bottom = (panel) => panel.box.top + panel.box.height;
      const peaks = placeLabels(this.marksInView("peak").map((mark) => ({ ...shown(mark), y: pressure.y(mark.pressure_bar) })));
      const arrivals = this.marksInView("arrival").map(shown);
      const guides = (marks, panel) =>
        panel ? marks.map((mark) => ({ ...mark, kind: "guide", guide: true, path: `M${mark.x} ${panel.box.top}V${bottom(panel)}` })) : [];
      const flagPath = (mark) => `M${mark.left} ${mark.top + 19}L${mark.x} ${FLAGS_PX}V${bottom(probes)}`;
      this.placed = {
        pressure: [...guides(arrivals, pressure), ...peaks.map((mark) => ({ ...mark, path: `M${mark.left} ${mark.top + 19}L${mark.x} ${mark.y}` }))],
        burning: guides(peaks, burning),
        probes: probes ? placeFlags(arrivals).map((mark) => ({ ...mark, path: flagPath(mark) })) : [],
      };
    },
    grab(event, mark) {
      if (!this.editable || !mark.name || event.button || event.shiftKey) return;
      event.target.setPointerCapture(event.pointerId);
      this.held = { ...mark, fromMs: mark.ms, fromX: event.clientX, moved: false, down: true };
    },
    drag(event) {
      const held = this.held;
      if (!held?.down || (!held.moved && Math.abs(event.clientX - held.fromX) < 3)) return;
      const [from, to] = this.span;
      const ms = held.fromMs + ((event.clientX - held.fromX) / this.topPanel().box.width) * (to - from);
      Object.assign(held, { moved: true, ms: Math.min(Math.max(ms, from), to) });
      if (held.kind === "arrival" && this.chosen !== held.name) this.choose(held.name);
      this.place();
    },
    release() {
      const held = this.held;
      if (!held?.down) return;
      held.down = false;
      if (held.moved) return this.$emit("moved", { kind: held.kind, name: held.name, time_s: held.ms / 1e3 });
      this.letGo();
      if (held.kind === "arrival") this.choose(held.name);
    },
    letGo() {
      this.held = null;
      this.place();
    },
  },
};
