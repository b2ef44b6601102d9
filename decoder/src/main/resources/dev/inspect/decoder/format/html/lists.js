// The flows and the waterfall of calls, under one search.

import { PHASES, openCall, openFlow, outcome, phaseBar, took } from './dialogs.js';
import { gist, searchable } from './message.js';
import { table } from './table.js';
import { badge, bytes, checkbox, count, duration, el, offset, plural, present, report, troubleOf, withAttributes } from './text.js';

const worst = (flow) => Math.min(...flow.findings.map((finding) => report.troubles.indexOf(troubleOf(finding))), flow.failed ? 100 : 101);

function flowState(flow) {
  const found = flow.findings.map(troubleOf).map(({ impact, title }) => badge(impact, title));
  return found.length ? found : [el('span.dim', flow.state), flow.failed && badge('warning', `${plural(flow.failed, 'call')} went wrong`)];
}

const flowTable = table({
  label: 'Flows',
  first: 10,
  open: openFlow,
  none: 'No flow matches.',
  columns: [
    { title: 'Flow', style: 'id', key: (flow) => flow.id, cell: (flow) => withAttributes(el('button.link', `#${flow.id}`), { 'aria-label': `Open flow ${flow.id}` }) },
    { title: 'Start', style: 'number.extra', rising: true, key: (flow) => flow.start, cell: (flow) => offset(flow.start) },
    { title: 'Client', style: 'address.extra', key: (flow) => flow.client, cell: (flow) => present([flow.client, flow.process]).join(' ') },
    { title: 'Server', style: 'address', key: (flow) => flow.server, cell: (flow) => flow.server },
    { title: 'Protocol', style: 'short.extra', key: (flow) => flow.protocol ?? flow.transport, cell: (flow) => flow.protocol ?? flow.transport },
    { title: 'State', style: 'state', key: worst, cell: flowState },
    { title: 'Calls', style: 'number.rare', key: (flow) => flow.calls, cell: (flow) => count(flow.calls) },
    { title: 'Sent', style: 'number.rare', key: (flow) => flow.sent, cell: (flow) => bytes(flow.sent) },
    { title: 'Received', style: 'number.rare', key: (flow) => flow.received, cell: (flow) => bytes(flow.received) },
    { title: 'Lasted', style: 'number', key: (flow) => flow.duration, cell: (flow) => duration(flow.duration) },
  ],
});

const tookColumn = { title: 'Took', style: 'number', key: took, cell: (call) => duration(took(call)) };

/** The bars share the time of the rows that are shown. Sorted by length, they start together. */
function waterfall(call, view) {
  const startOf = (row) => (view.sorted === tookColumn ? 0 : row.start ?? 0);
  view.from ??= Math.min(...view.rows.map(startOf));
  view.length ??= Math.max(...view.rows.map((row) => startOf(row) + took(row))) - view.from || 1;
  const bar = phaseBar(call);
  bar.style.left = `${(100 * (startOf(call) - view.from)) / view.length}%`;
  bar.style.width = `${(100 * took(call)) / view.length}%`;
  waterfallTitle.textContent = `Waterfall, over ${duration(view.length)}`;
  return el('span.track', bar);
}

const waterfallTitle = el('span', 'Waterfall');
const callTable = table({
  label: 'Calls',
  first: 25,
  open: openCall,
  none: 'No call matches.',
  columns: [
    { title: 'Start', style: 'number.extra', rising: true, key: (call) => call.start, cell: (call) => offset(call.start) },
    { title: 'Flow', style: 'id.rare', key: (call) => call.flow, cell: (call) => `#${call.flow}` },
    { title: 'Request', style: 'long', key: (call) => gist(call.request), cell: (call) => el('button.link', el('span.protocol', call.protocol), gist(call.request)) },
    { title: 'Outcome', style: 'outcome', key: (call) => `${call.outcome === 'ok'} ${call.response?.summary}`, cell: outcome },
    { title: 'Size', style: 'number.rare', key: (call) => call.response?.size, cell: (call) => (call.response ? bytes(call.response.size) : '–') },
    tookColumn,
    { title: waterfallTitle, style: 'waterfall', cell: waterfall },
  ],
});

const flowWords = (flow) => [
  `#${flow.id}`, flow.client, flow.server, flow.transport, flow.protocol, flow.state, flow.process,
  flow.findings.map((finding) => `${finding.code} ${troubleOf(finding).title} ${finding.text}`), flow.steps.filter((step) => step.kind === 'message').map(searchable),
];
const callWords = (call) =>
  [`#${call.flow}`, call.client, call.server, call.protocol, call.operation, call.outcome, call.notes, searchable(call.request), searchable(call.response)];

const lists = [
  { title: 'Flows', view: flowTable, words: flowWords, total: report.totals.flows, troubled: (flow) => worst(flow) <= 100,
    rows: [...report.flows].sort((a, b) => worst(a) - worst(b) || a.id - b.id) },
  { title: 'Calls', view: callTable, words: callWords, total: report.totals.calls, troubled: (call) => call.outcome !== 'ok', rows: report.calls },
].filter((list) => list.rows.length).map((list) => ({ ...list, status: withAttributes(el('span.dim'), { role: 'status' }) }));

const search = withAttributes(el('input'), { type: 'search', placeholder: 'Search addresses, URLs, headers and bodies', 'aria-label': 'Search flows and calls' });
const troubleOnly = checkbox('Only trouble', filter);

/** Every word, or phrase in quotes, must be found. "#1" is that flow, and not also flow 12. */
function filter() {
  const terms = (search.value.toLowerCase().match(/"[^"]+"|\S+/g) ?? []).map((term) => term.replace(/^"(.+)"$/, '$1').replace(/^#\d+$/, '$&\n'));
  for (const { rows, view, words, troubled, status, total } of lists) {
    const textOf = (row) => (row.words ??= `${words(row).flat().join('\n').toLowerCase()}\n`);
    const found = rows.filter((row) => (!troubleOnly.control.checked || troubled(row)) && terms.every((term) => textOf(row).includes(term)));
    const listed = rows.length < total ? `${count(rows.length)} listed, of ${count(total)}` : count(total);
    status.textContent = found.length < rows.length ? `${count(found.length)} of ${listed}` : listed;
    view.show(found);
  }
}

/** Searches for a phrase, and goes to the list with this title. */
export function find(phrase, title, onlyTrouble) {
  search.value = /^\S+$/.test(phrase) ? phrase : phrase.split('"').filter((part) => part.trim()).map((part) => `"${part}"`).join(' ');
  troubleOnly.control.checked = onlyTrouble;
  filter();
  document.getElementById(title)?.focus({ preventScroll: true });
  document.getElementById(title)?.scrollIntoView();
}

export function listSections() {
  search.addEventListener('input', filter);
  document.addEventListener('keydown', (event) => {
    if (event.key === '/' && event.target !== search) {
      event.preventDefault();
      search.focus();
    }
  });
  filter();
  const legend = el('span.legend', PHASES.filter(([key]) => report.calls.some((call) => call[key])).map(([key, name]) => el('span', el(`i.${key}`), name)));
  return lists.length > 0 && el('div.lists',
    withAttributes(el('div.search', search, troubleOnly), { role: 'search' }),
    lists.map(({ title, status, view }) =>
      withAttributes(el('section.card', el('header', el('h2', title), status, view === callTable && legend), view.element), { id: title, tabindex: -1 })));
}
