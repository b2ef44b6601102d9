// Puts the page together.

import { latencyChart, trafficChart } from './charts.js';
import { openFlow } from './dialogs.js';
import { listSections } from './lists.js';
import { caveats, findings, heading, operations } from './overview.js';
import { el, flowsById, present, report } from './text.js';

const NOTHING = 'Check the interface, the ports and the filter, and that the program ran while the capture did.';

document.title = `${report.source} – inspect report`;
document.querySelector('main').append(...present([
  heading(),
  caveats(),
  findings(),
  report.totals.flows === 0 && el('section.card', el('p.none', NOTHING)),
  report.totals.flows > 0 && report.timeline.spans.length > 0 && el('div.pair', trafficChart(), latencyChart()),
  operations(),
  listSections(),
  el('footer',
    report.masked ? 'Values that look like secrets read ***. Others may remain, so read this before you hand it on.' : el('b', 'Secrets are not masked.'),
    ` Made by inspect ${report.version}, with charts by uPlot.`),
]));

const linked = flowsById.get(Number(location.hash.replace('#flow-', '')));
if (linked) {
  openFlow(linked);
}
