// A flow or a call, opened over the page.

import { ladder } from './ladder.js';
import { content, gist } from './message.js';
import { badge, button, bytes, clock, duration, el, facts, flowsById, plural, present, sign, troubleOf, withAttributes } from './text.js';

export const PHASES = [['connect', 'connect'], ['tls', 'TLS'], ['idle', 'idle'], ['send', 'send'], ['wait', 'wait'], ['receive', 'receive']];
export const took = (call) => PHASES.reduce((sum, [key]) => sum + (call[key] ?? 0), 0);

export function phaseBar(call) {
  return el('span.bar', PHASES.filter(([key]) => call[key]).map(([key]) => {
    const phase = el(`i.${key}`);
    phase.style.flexGrow = (1000 * call[key]) / took(call);
    return phase;
  }));
}

export function outcome(call) {
  const impact = { ok: 'good', failed: 'failure' }[call.outcome] ?? 'warning';
  const reply = call.response?.summary;
  return badge(impact, impact === 'warning' ? present([call.outcome.replace('_', ' '), reply]).join(': ') : reply ?? call.outcome);
}

const dialog = document.querySelector('dialog');
dialog.addEventListener('close', () => history.replaceState(null, '', location.href.split('#')[0]));
dialog.addEventListener('mousedown', (event) => event.target === dialog && dialog.close());

function show(title, ...parts) {
  const close = button('button.plain', 'Close', () => dialog.close());
  const body = withAttributes(el('div.scroll', parts), { tabindex: -1 });
  dialog.replaceChildren(el('header', withAttributes(el('h2', title), { id: 'dialog-title' }), close), body);
  if (!dialog.open) {
    dialog.showModal();
  }
  body.focus();
}

function packetButton(number) {
  return button('button.plain', `Packet ${number}`, () => {
    const row = dialog.querySelector(`[data-packet="${number}"]`);
    row.focus({ preventScroll: true });
    row.scrollIntoView({ block: 'center' });
  });
}

function findingCard(finding, flow) {
  const { impact, title } = troubleOf(finding);
  const drawn = (number) => flow.steps.some((step) => step.n === number && step.kind !== 'message' && step.kind !== 'gap');
  const absent = finding.packets.filter((number) => !drawn(number));
  return el(`article.card.finding.${impact}`, el('h3', sign(impact), title), el('p', finding.text),
    el('p.actions', finding.packets.filter(drawn).map(packetButton), absent.length > 0 && el('span.dim', `Not in this ladder: ${absent.join(', ')}`)));
}

export function openFlow(flow) {
  history.replaceState(null, '', `#flow-${flow.id}`);
  show(`Flow ${flow.id}`,
    facts(present([flow.transport.toUpperCase(), flow.protocol]).join(' '), flow.state, flow.process, clock(flow.start),
      flow.duration > 0 && `lasted ${duration(flow.duration)}`, flow.rtt && `round trip ${duration(flow.rtt)}`,
      plural(flow.packets, 'packet'), `${bytes(flow.sent)} sent`, `${bytes(flow.received)} received`),
    flow.findings.map((finding) => findingCard(finding, flow)),
    ladder(flow));
}

export function openCall(call) {
  const flow = flowsById.get(call.flow);
  const side = (title, message) =>
    el('section', el('h3', title), message ? [el('p.words', gist(message)), content(message)] : el('p.dim', 'None came.'));
  show(call.operation ?? 'Call',
    facts(call.protocol, `${call.client} → ${call.server}`, clock(call.start), `took ${duration(took(call))}`),
    el('p.actions', outcome(call), call.notes?.map((note) => badge('note', note)),
      flow ? button('button.plain', `Open flow ${flow.id}`, () => openFlow(flow)) : el('span.dim', `Flow ${call.flow} is not listed.`)),
    el('div.timing', phaseBar(call), el('p.legend', PHASES.filter(([key]) => call[key]).map(([key, name]) =>
      el('span', el(`i.${key}`), `${name} ${duration(call[key])}`)))),
    el('div.pair', side('Request', call.request), side('Response', call.response)));
}
