// A flow as a ladder diagram: time runs down, between its two ends.

import { content, gist } from './message.js';
import { badge, button, bytes, checkbox, count, duration, el, plural, present, sentence, withAttributes } from './text.js';

const [FIN, SYN, RST, ACK] = [0x01, 0x02, 0x04, 0x10];

/** A pause that is worth a row of its own, in milliseconds. */
const SILENCE = 200;

const MARKS = {
  retransmission: ['warning', 'sent again'],
  out_of_order: ['note', 'fills a hole'],
  probe: ['note', 'probe'],
  zero_window: ['warning', 'zero window'],
};

function packetWords(step) {
  if (step.kind === 'icmp') {
    return step.mark === 'too_big' ? 'ICMP: packet too big' : 'ICMP: unreachable';
  } else if (step.kind === 'lost_fragments') {
    return 'fragments of a datagram that never completed';
  } else if (step.kind === 'datagram') {
    return `datagram, ${bytes(step.size)}`;
  }
  const flags = [[SYN, 'SYN'], [FIN, 'FIN'], [RST, 'RST']].filter(([bit]) => step.flags & bit).map(([, name]) => name);
  const acks = step.flags & ACK && (step.flags & SYN || (!flags.length && !step.size));
  return present([flags, acks && 'ACK', step.size && bytes(step.size)]).join(', ') || 'no flags';
}

const numbers = (step) => step.flags !== undefined && `seq ${step.seq}${step.flags & ACK ? ` ack ${step.ack ?? 0}` : ''}`;

/** Joins each packet with the messages that it completes. */
function rungsOf(flow, cited) {
  const rungs = [];
  for (const step of flow.steps) {
    const last = rungs.at(-1);
    const skipped = step.skippedPackets || step.skippedMessages;
    if (step.kind !== 'message') {
      rungs.push({ step, messages: [], cited: step.kind !== 'gap' && cited.has(step.n), skipped });
    } else if (last && !skipped && last.step.kind !== 'gap' && last.step.n === step.n && last.step.back === step.back && last.step.t === step.t) {
      last.messages.push(step);
    } else {
      rungs.push({ step, messages: [step], cited: false, skipped });
    }
  }
  return rungs;
}

const isPlain = ({ step, messages, cited, skipped }) =>
  !cited && !skipped && !messages.length && !step.mark && step.flags !== undefined && !(step.flags & (SYN | FIN | RST));

/** Leaves out bare ACKs, but for the handshake's, and joins each run of plain data. */
function condensed(rungs) {
  const kept = [];
  rungs.forEach((rung, i) => {
    const last = kept.at(-1);
    if (!isPlain(rung) || rungs[i - 1]?.step.flags & SYN) {
      kept.push(rung);
    } else if (rung.step.size && last?.run && last.step.back === rung.step.back && rung.step.t - last.until < SILENCE) {
      Object.assign(last, { run: last.run + 1, size: last.size + rung.step.size, until: rung.step.t });
    } else if (rung.step.size) {
      kept.push({ ...rung, run: 1, size: rung.step.size, until: rung.step.t });
    }
  });
  return kept;
}

function messageButton(message, row) {
  let panel = null;
  const label = [message.protocol && el('span.protocol', message.protocol), gist(message)];
  const toggle = button(`button.message${message.failed ? '.failed' : ''}`, label, () => {
    if (panel) {
      panel.hidden = !panel.hidden;
    } else {
      panel = row.appendChild(content(message));
    }
    toggle.setAttribute('aria-expanded', !panel.hidden);
  });
  return withAttributes(toggle, { 'aria-expanded': false });
}

const aside = (words) => el('li.rung.aside', el('div.lane', el('span', words)));

function rungRow(rung) {
  const { step, messages } = rung;
  const row = el(`li.rung.${step.back ? 'back' : 'forth'}`);
  const isPacket = step.kind !== 'message' && step.kind !== 'gap';
  const lost = step.kind === 'gap' || step.kind === 'lost_fragments';
  row.classList.toggle('cited', rung.cited);
  row.classList.toggle('broken', lost || step.mark === 'retransmission');
  row.classList.toggle('bad', lost || step.kind === 'icmp' || Boolean(step.flags & RST));
  const words = rung.run > 1 ? `${count(rung.run)} segments, ${bytes(rung.size)}` : isPacket && packetWords(step);
  row.append(
    el('span.when', step.t === undefined ? '' : step.t.toFixed(3)),
    el('span.packet', isPacket && `${step.n}${rung.run > 1 ? '…' : ''}`),
    el('div.lane', el('span.spoken', step.back ? 'From the server: ' : 'From the client: '), el('div.arrow',
      messages.map((message) => messageButton(message, row)),
      words && el(messages.length ? 'span.dim' : 'span', words),
      step.kind === 'gap' && badge('warning', `gap: ${bytes(step.size)} missing`),
      MARKS[step.mark] && badge(...MARKS[step.mark]),
      rung.cited && el('span.tag', '◆ finding'))),
    el('span.numbers', numbers(step)));
  if (isPacket) {
    withAttributes(row, { 'data-packet': step.n, tabindex: -1 });
  }
  return row;
}

function rows(rungs) {
  return rungs.flatMap((rung, i) => {
    const { skippedPackets, skippedMessages, t } = rung.step;
    const pause = t - (rungs[i - 1]?.until ?? rungs[i - 1]?.step.t);
    const left = [skippedPackets && plural(skippedPackets, 'packet'), skippedMessages && plural(skippedMessages, 'message')];
    return present([rung.skipped ? aside(`${sentence(left)} left out`) : pause >= SILENCE && aside(`${duration(pause)} later`), rungRow(rung)]);
  });
}

export function ladder(flow) {
  if (flow.steps.length === 0) {
    return el('p.none', `Its ladder was left out to keep the report small. Add --flow ${flow.id} for a report of it alone.`);
  }
  const rungs = rungsOf(flow, new Set(flow.findings.flatMap((finding) => finding.packets)));
  const list = withAttributes(el('ol', rows(condensed(rungs))), { 'aria-label': 'Packets and messages' });
  const end = (role, address, translated) => el('div', el('b', role), el('code', address), translated && el('span.dim', `also ${translated}`));
  return el('div.ladder',
    checkbox('Every packet, with bare ACKs', (all) => list.replaceChildren(...rows(all ? rungs : condensed(rungs)))),
    el('div.rung.ends', el('span.when', 'ms'), el('span.packet', 'packet'),
      el('div.lane', end('Client', flow.client, flow.clientNat), end('Server', flow.server, flow.serverNat))),
    list);
}
