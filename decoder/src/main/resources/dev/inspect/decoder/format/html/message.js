// What a message holds: its notes, headers and body.

import { badge, bytes, el, present } from './text.js';

const hexBytes = (hex) => (hex.match(/../g) ?? []).map((pair) => parseInt(pair, 16));
const printable = (codes) => codes.map((code) => (code >= 32 && code < 127 ? String.fromCharCode(code) : '.')).join('');

function hexDump(hex) {
  return (hex.match(/.{1,32}/g) ?? []).map((row, i) => {
    const at = (i * 16).toString(16).padStart(4, '0');
    return `${at}  ${row.replace(/../g, '$& ').padEnd(48)} ${printable(hexBytes(row))}`;
  }).join('\n');
}

/** Lays out JSON that is on one line. It is not parsed, which would round numbers and refuse a cut. */
function indented(text) {
  if (!/^(\[\s*)?\{\s*"/.test(text) || text.trimEnd().includes('\n')) {
    return text;
  }
  let depth = 0;
  const newLine = () => `\n${'  '.repeat(Math.max(0, Math.min(depth, 20)))}`;
  return text.replace(/"(?:[^"\\]|\\.)*"?|\{\}|\[\]|[{[,:] *| *[}\]]/g, (token) => {
    const mark = token.trim();
    if (mark === '{' || mark === '[' || mark === ',') {
      depth += mark === ',' ? 0 : 1;
      return mark + newLine();
    } else if (mark === '}' || mark === ']') {
      depth -= 1;
      return newLine() + mark;
    }
    return mark === ':' ? ': ' : token;
  });
}

function headerList(title, pairs) {
  return pairs && [el('h4', title), el('dl.headers', pairs.map(([name, value]) => [el('dt', name), el('dd', value)]))];
}

/** A message's own words, or for bytes of no known protocol, how they start. */
export function gist(message) {
  const start = message.text?.slice(0, 100).replaceAll('\n', ' ').trim();
  return message.summary ?? (start || `${bytes(message.size)} of data`);
}

export function content(message) {
  const hasBody = message.text !== undefined || message.hex !== undefined;
  const parts = present([
    message.notes?.map((note) => el('p', badge('warning', note))),
    message.details && el('pre', message.details.join('\n')),
    headerList('Headers', message.headers),
    hasBody && el('h4', `Body, ${bytes(message.size)}${message.cut ? ', of which this is the start' : ''}`),
    hasBody && (message.hex === undefined ? el('pre', indented(message.text)) : el('pre.hex', hexDump(message.hex))),
    headerList('Trailers', message.trailers),
    message.dropped && el('p.dim', 'Its headers and body were left out to keep the report small.'),
  ]);
  return el('div.content', parts.length ? parts : el('p.dim', 'It has no headers and no body.'));
}

/** All of a message that a search may find. */
export function searchable(message) {
  return message && [
    message.summary, message.text, message.notes, message.details, message.hex && printable(hexBytes(message.hex)),
    [...message.headers ?? [], ...message.trailers ?? []].map((pair) => pair.join(': ')),
  ].flat().join('\n');
}
