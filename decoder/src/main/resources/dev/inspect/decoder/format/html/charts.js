// Traffic and latency over time, drawn by uPlot.

import { bytes, count, duration, el, report, withAttributes } from './text.js';

const HEIGHT = 140;
const decades = (...starts) => starts.flatMap((n) => [n, 2 * n, 5 * n]);
const TICKS = [...decades(0.01, 0.1, 1, 10, 100), ...[1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 43_200].map((n) => n * 1000),
  ...decades(1, 10, 100, 1000, 10_000).map((days) => days * 86_400_000)];
const { spans, start, width } = report.timeline;
const middles = spans.map((_, i) => start + (i + 0.5) * width);
const colour = (name) => () => getComputedStyle(document.body).getPropertyValue(`--${name}`);

/** Draws a small cross along the top at each span with trouble. */
function crosses(key) {
  return (plot) => {
    const { ctx, bbox } = plot;
    const arm = 3.5 * devicePixelRatio;
    const y = bbox.top - 2 * arm;
    let last = -Infinity;
    ctx.save();
    ctx.beginPath();
    ctx.setLineDash([]);
    ctx.strokeStyle = colour('failure')();
    ctx.lineWidth = 1.75 * devicePixelRatio;
    spans.forEach((span, i) => {
      const x = plot.valToPos(middles[i], 'x', true);
      if (span[key] > 0 && x - last > 2.5 * arm) {
        last = x;
        for (const slope of [1, -1]) {
          ctx.moveTo(x - arm, y - slope * arm);
          ctx.lineTo(x + arm, y + slope * arm);
        }
      }
    });
    ctx.stroke();
    ctx.restore();
  };
}

/** The pointer or the arrow keys pick a span, and its figures take the place of the legend. */
function chart({ title, legend, series, values, range, format, marked, describe }) {
  const readout = withAttributes(el('span.readout'), { 'aria-live': 'polite' });
  const keys = el('span.legend', legend.map(([style, words]) => el('span', el(`i.${style}`), words)));
  const area = withAttributes(el('div.plot'), {
    tabindex: 0,
    role: 'application',
    'aria-label': `${title} over time. The arrow keys read its figures.`,
  });
  let picked = -1;
  function pick(index) {
    picked = index ?? -1;
    keys.hidden = picked >= 0;
    readout.textContent = picked < 0 ? '' : `at ${duration(Math.max(0, start + picked * width))}: ${describe(spans[picked])}`;
  }
  const axis = { stroke: colour('dim'), font: '11px system-ui, sans-serif', ticks: { show: false } };
  const plot = new uPlot({
    width: 300,
    height: HEIGHT,
    padding: [16, 20, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    scales: { x: { time: false, range: [start, start + spans.length * width] }, y: range },
    axes: [
      { ...axis, size: 24, space: 70, incrs: TICKS, grid: { show: false }, values: (_, ticks) => ticks.map(duration) },
      { ...axis, size: 58, space: 22, grid: { stroke: colour('line'), width: 1 }, ...format },
    ],
    series: [{}, ...series],
    hooks: { draw: [crosses(marked)], setCursor: [(self) => pick(self.cursor.idx)] },
  }, [middles, ...values], area);

  area.addEventListener('keydown', (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (step) {
      event.preventDefault();
      let next = picked + step;
      while (spans[next] && spans[next].sent + spans[next].received === 0) {
        next += step;
      }
      plot.setCursor({ left: spans[next] ? plot.valToPos(middles[next], 'x') : -10, top: 0 });
    }
  });
  area.addEventListener('blur', () => plot.setCursor({ left: -10, top: -10 }));
  new ResizeObserver(() => plot.setSize({ width: area.clientWidth, height: HEIGHT })).observe(area);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => plot.redraw());
  return el('section.card.chart', el('header', el('h2', title), keys, readout), area);
}

/** What clients send goes down from the axis, so the two directions differ in more than colour. */
export function trafficChart() {
  const most = (key) => Math.max(...spans.map((span) => span[key]));
  const least = Math.max(most('sent'), most('received'), 1) / 8;
  const bars = (name) => ({ paths: uPlot.paths.bars({ size: [0.8, 24, 2] }), fill: colour(name), width: 0, points: { show: false } });
  return chart({
    title: `Traffic per ${duration(width)}`,
    legend: [['up', 'from servers'], ['down', 'from clients'], ...(report.totals.troubled ? [['cross', 'finding']] : [])],
    series: [bars('server'), bars('client')],
    values: [spans.map((span) => span.received || null), spans.map((span) => -span.sent || null)],
    range: { range: [-Math.max(least, most('sent')), Math.max(least, most('received'))] },
    format: { values: (_, ticks) => ticks.map((n) => bytes(Math.abs(n))) },
    marked: 'troubled',
    describe: (span) => `${bytes(span.received)} from servers, ${bytes(span.sent)} from clients${span.troubled ? `, ${count(span.troubled)} with a finding` : ''}`,
  });
}

export function latencyChart() {
  const timed = spans.filter((span) => span.max !== undefined);
  if (timed.length === 0) {
    const why = report.totals.calls ? 'No call was answered.' : 'There are no calls of a known protocol.';
    return el('section.card.chart', el('header', el('h2', 'Latency')), el('p.none', why));
  }
  // The scale is logarithmic, and so has no zero.
  const of = (key) => spans.map((span) => (span[key] === undefined ? null : Math.max(span[key], 0.001)));
  const low = Math.floor(Math.log10(Math.min(...of('p50').filter(Boolean))));
  const high = Math.max(low + 1, Math.ceil(Math.log10(Math.max(...of('max').filter(Boolean)))));
  const stride = Math.ceil((high - low) / 4);
  const powers = Array.from({ length: Math.floor((high - low) / stride) + 1 }, (_, i) => 10 ** (low + i * stride));
  const size = timed.length > 60 ? 4 : 6;
  return chart({
    title: 'Latency',
    legend: [['dot', 'median'], ['ring', 'slowest'], ...(report.failing.length ? [['cross', 'call gone wrong']] : [])],
    series: [
      { stroke: colour('client'), paths: () => null, points: { show: true, size: size + 2, width: 1.25, fill: colour('card') } },
      { stroke: colour('server'), width: 1.5, points: { show: true, size, width: 0, fill: colour('server') } },
    ],
    values: [of('max'), of('p50')],
    range: { distr: 3, range: [10 ** low, 10 ** high] },
    format: { splits: () => powers, filter: (_, ticks) => ticks, values: (_, ticks) => ticks.map(duration) },
    marked: 'failed',
    describe: (span) => `median ${duration(span.p50)}, slowest ${duration(span.max)}${span.failed ? `, ${count(span.failed)} gone wrong` : ''}`,
  });
}
