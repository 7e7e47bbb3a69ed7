// An ECharts chart whose options come as one JSON text, so that Vue never walks through its points.
import { echarts } from "nicegui-echart";

const isoMinute = (ms) => new Date(ms).toISOString().slice(0, 16).replace("T", " ");

export default {
  template: "<div role='img'></div>",
  props: { option: String, words: Object },
  mounted() {
    const time = { month: this.words.months, monthAbbr: this.words.months };
    this.chart = Vue.markRaw(echarts.init(this.$el, null, { locale: { time } }));
    this.number = new Intl.NumberFormat(this.words.locale, { maximumFractionDigits: 3 }).format;
    this.chart.on("legendselectchanged", ({ selected }) => (this.legend = selected));
    this.chart.on("brushEnd", ({ areas }) => {
      if (!areas.length) return;
      this.$emit("dragged", areas[0].coordRange);
      this.chart.dispatchAction({ type: "brush", areas: [] });
    });
    this.observer = new ResizeObserver(() => this.chart.resize());
    this.observer.observe(this.$el);
    this.draw();
  },
  beforeUnmount() {
    this.observer.disconnect();
    this.chart.dispose();
  },
  watch: {
    option() {
      this.draw();
    },
  },
  methods: {
    draw() {
      const option = JSON.parse(this.option);
      if (!option.series) return;
      for (const axis of [option.xAxis, option.yAxis])
        if (axis.type === "value") axis.axisLabel = { ...axis.axisLabel, formatter: (value) => this.number(value) };
      if (option.legend) option.legend.selected = this.legend;
      // Drawn on the canvas, where a sensor's name can only be text.
      option.tooltip = { ...option.tooltip, renderMode: "richText", confine: true, formatter: (at) => this.tip(at, option) };
      this.chart.setOption(option, { notMerge: true });
      if (option.brush)
        this.chart.dispatchAction({ type: "takeGlobalCursor", key: "brush", brushOption: { brushType: "lineX" } });
      this.chart.getZr().flush();
      this.$el.dataset.drawn = Number(this.$el.dataset.drawn ?? 0) + 1;
    },
    tip(at, option) {
      const points = [at].flat().filter((point) => Array.isArray(point.value) && point.value[1] !== null);
      if (!points.length) return "";
      const [x] = points[0].value;
      const heading = option.xAxis.type === "time" ? isoMinute(x) : points[0].name || this.number(x);
      // A third value is the true one, where the point is drawn at the chart's edge.
      const shown = ({ value }) => (value.at(-1) === null ? "—" : this.number(value.at(-1)));
      const lines = new Set(points.map((point) => `${point.seriesName}: ${shown(point)}`));
      return [heading, ...lines].join("\n");
    },
  },
};
