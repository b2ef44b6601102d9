// The data, the one way in which elements are made, and amounts in words.

export const report = JSON.parse(document.getElementById('data').textContent);
export const flowsById = new Map(report.flows.map((flow) => [flow.id, flow]));
export const troubleOf = (finding) => report.troubles.find((trouble) => trouble.code === finding.code);

/** Makes an element from "tag.class.class". Strings among its children become text, never markup. */
export function el(name, ...children) {
  const [tag, ...classes] = name.split('.');
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...present(children));
  return element;
}

export const present = (items) => items.flat(2).filter(Boolean);

export function withAttributes(element, attributes) {
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  return element;
}

export function button(name, label, action) {
  const element = el(name, label);
  element.addEventListener('click', action);
  return element;
}

export function checkbox(label, action) {
  const input = withAttributes(el('input'), { type: 'checkbox' });
  input.addEventListener('change', () => action(input.checked));
  return el('label.check', input, label);
}

const SIGNS = { failure: '✕', warning: '!', note: 'i', good: '✓' };

/** A sign whose shape says what its colour does. */
export const sign = (impact) =>
  withAttributes(el(`span.sign.${impact}`, SIGNS[impact]), { role: 'img', 'aria-label': impact });

export const badge = (impact, words) => el(`span.badge.${impact}`, sign(impact), el('span', words));

export const count = (n) => (n ?? 0).toLocaleString('en');
export const plural = (n, thing) => `${count(n)} ${thing}${n === 1 ? '' : 's'}`;
export const sentence = (parts) => new Intl.ListFormat('en').format(present(parts));
const rounded = (n) => String(n >= 100 ? Math.round(n) : Number(n.toPrecision(3)));

export function bytes(n = 0) {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(1, n)) / 3));
  return `${rounded(n / 1000 ** power)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export function duration(ms) {
  if (ms === undefined || ms === null) {
    return '–';
  }
  if (ms >= 60_000) {
    const [large, small, size] = ms >= 3_600_000 ? ['h', 'min', 60_000] : ['min', 's', 1000];
    const whole = Math.round(ms / size);
    return `${Math.floor(whole / 60)} ${large}${whole % 60 ? ` ${whole % 60} ${small}` : ''}`;
  }
  const [size, unit] = ms >= 1000 ? [1000, 's'] : ms >= 1 ? [1, 'ms'] : [0.001, 'µs'];
  return ms === 0 ? '0' : `${rounded(ms / size)} ${unit}`;
}

/** Seconds from the first packet, to the millisecond. */
export const offset = (ms) => (ms === undefined ? '–' : `${(ms / 1000).toFixed(3)} s`);

export function clock(ms) {
  const moment = new Date(report.began + ms);
  return Number.isNaN(moment.getTime()) ? undefined : moment.toISOString().replace('T', ' ').replace('Z', ' UTC');
}

/** A line of facts with dots between them. */
export const facts = (...items) => el('p.facts', present(items).map((item) => el('span', item)));
