// The first screen: what happened, in words and in a few figures.

import { openFlow } from './dialogs.js';
import { find } from './lists.js';
import { table } from './table.js';
import { button, bytes, clock, count, duration, el, facts, plural, present, report, sentence, sign } from './text.js';

/** How many kinds of finding are spelled out before the rest fold away. */
const SPELLED_OUT = 3;

const { totals } = report;
const partOf = (part, whole, thing) => (whole === 1 ? `the one ${thing}` : `${part === whole ? 'all' : `${count(part)} of`} ${plural(whole, thing)}`);

function verdict() {
  if (totals.flows === 0) {
    return ['note', totals.seen > totals.selected || (totals.seen && report.filters) ? 'nothing matches the filter' : 'there is no TCP or UDP traffic to report'];
  }
  const calls = [[totals.failed, 'failed'], [totals.unanswered, 'went unanswered'], [totals.cut_short, totals.cut_short === 1 ? 'was cut short' : 'were cut short']]
    .filter(([n]) => n > 0)
    .map(([n, what], i) => `${i === 0 ? partOf(n, totals.calls, 'call') : count(n)} ${what}`);
  const flows = totals.troubled > 0 && `${partOf(totals.troubled, totals.flows, 'flow')} had trouble`;
  const waiting = totals.waiting > 0 && `${plural(totals.waiting, 'call')} had not ended when the capture did`;
  if (flows || calls.length) {
    return [report.troubles[0]?.impact === 'failure' || totals.failed ? 'failure' : 'warning', present([flows, sentence(calls), waiting]).join('; ')];
  }
  const all = sentence([plural(totals.flows, 'flow'), totals.calls && plural(totals.calls, 'call')]);
  return [report.troubles.length || report.failure || waiting ? 'note' : 'good', present([`no trouble was found in ${all}`, waiting]).join('; ')];
}

export function heading() {
  const [impact, words] = verdict();
  return el('header.top',
    el('p.source', el('b', 'inspect'), report.source),
    el('h1', sign(impact), words[0].toUpperCase() + words.slice(1)),
    facts(clock(0)?.replace(/\.\d+/, ''), report.duration > 0 && `over ${duration(report.duration)}`,
      totals.packets < totals.seen ? `covers ${count(totals.packets)} of ${plural(totals.seen, 'packet')}` : plural(totals.packets, 'packet'),
      totals.bytes && bytes(totals.bytes), report.filters && `only ${sentence(report.filters)}`));
}

/** All that the report lacks, so that its silence is not taken for health. */
export function caveats() {
  const [flows, calls] = [totals.flows - report.flows.length, totals.calls - report.calls.length];
  const lines = present([
    report.failure && `The run ended early: ${report.failure}.`,
    report.discards && `Notes on the capture: ${report.discards.join(', ')}.`,
    totals.encrypted && `What was said in ${plural(totals.encrypted, 'encrypted flow')} is not known, so neither is whether it failed; --keylog decrypts.`,
    flows + calls > 0 && `${sentence([flows && plural(flows, 'flow'), calls && plural(calls, 'call')])} ${flows + calls === 1 ? 'is' : 'are'} counted but not listed. `
      + 'The lists keep flows with findings, calls that went wrong, and the slowest.',
    totals.unkept && `Left out while the filter was undecided: ${plural(totals.unkept, 'call')}.`,
    totals.ungrouped && `The tables of operations lack ${plural(totals.ungrouped, 'call')}, as there were too many operations.`,
    report.squeezed && 'Ladders and bodies are shortened to fit; --flow N gives one flow in more detail.',
  ]);
  return lines.length > 0 && el('p.caveats', sign(report.failure ? 'warning' : 'note'), el('span', lines.join(' ')));
}

function troubleParts(trouble) {
  const has = (finding) => finding.code === trouble.code;
  const flow = report.flows.find((one) => one.findings.some(has));
  const servers = `${plural(trouble.flows, 'flow')} to ${trouble.servers.join(', ')}${trouble.moreServers ? ' and more' : ''}`;
  return {
    title: [sign(trouble.impact), trouble.title],
    servers,
    words: flow && [
      el('p', flow.findings.find(has).text),
      el('p.actions',
        button('button.plain', `Open flow ${flow.id}`, () => openFlow(flow)),
        trouble.flows > 1 && button('button.plain', 'List them', () => find(`${trouble.code} ${trouble.title}`, 'Flows', true))),
    ],
  };
}

export function findings() {
  const cards = report.troubles.slice(0, SPELLED_OUT).map((trouble) => {
    const { title, servers, words } = troubleParts(trouble);
    return el(`article.card.finding.${trouble.impact}`, el('h3', title), el('p.dim', servers), words);
  });
  const folded = report.troubles.slice(SPELLED_OUT).map((trouble) => {
    const { title, servers, words } = troubleParts(trouble);
    return el(`details.card.finding.${trouble.impact}`, el('summary', title, el('span.dim', plural(trouble.flows, 'flow'))), el('p.dim', servers), words);
  });
  return cards.length > 0 && el('section.findings', el('h2.spoken', 'Findings'), el('div.cards', cards), folded.length > 0 && el('div.folded', folded));
}

function operationTable(title, rows, columns, none) {
  const name = { title: 'Operation', style: 'long', key: (row) => row.operation ?? '', cell: (row) => el('button.link', el('span.protocol', row.protocol), row.operation) };
  const view = table({ label: title, columns: [name, ...columns], first: 4, none, open: (row) => find(row.operation ?? '', 'Calls', rows === report.failing) });
  view.show(rows);
  return el('section.card', el('header', el('h2', title)), view.element);
}

export function operations() {
  const latency = (title, key, style) => ({ title, style, key: (row) => row[key], cell: (row) => duration(row[key]) });
  return totals.calls > 0 && el('div.pair',
    operationTable('Slowest operations', report.slowest, [
      { title: 'Calls', style: 'number', key: (row) => row.calls, cell: (row) => count(row.calls) },
      latency('Median', 'p50', 'number.extra'), latency('p95', 'p95', 'number'), latency('Slowest', 'max', 'number.rare'),
    ], 'No call was answered.'),
    operationTable('Failing operations', report.failing, [
      { title: 'First error', style: 'outcome', key: (row) => row.complaint ?? '', cell: (row) => row.complaint },
      { title: 'Failing', style: 'number', key: (row) => row.failed, cell: (row) => `${count(row.failed)} of ${count(row.calls)}` },
    ], 'No call failed.'));
}
