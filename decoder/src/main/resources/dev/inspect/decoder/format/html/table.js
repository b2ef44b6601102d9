// A table that sorts by any column, and shows its rows a few at a time.

import { button, count, el, withAttributes } from './text.js';

const MORE = 100;

function compare(a, b) {
  return typeof a === 'string' ? a.localeCompare(b, 'en', { numeric: true }) : (a ?? -1) - (b ?? -1);
}

/**
 * A column has a title, a cell(row, view), and perhaps a key(row) to sort by and a style. One whose
 * style is "number" sorts from the largest. A click on a row calls open(row).
 */
export function table({ label, columns, first, open, none }) {
  const body = el('tbody');
  const more = button('button.more', '', showMore);
  const empty = el('p.none', none);
  let [all, shown, sorted, direction] = [[], first, null, 1];
  const styleOf = (column) => (column.style ? `.${column.style}` : '');
  const heads = columns.map((column) => {
    const title = column.key ? button('button.sort', column.title, () => sort(column)) : column.title;
    return withAttributes(el(`th${styleOf(column)}`, title), { scope: 'col' });
  });
  const grid = withAttributes(el('table', el('thead', el('tr', heads)), body), { 'aria-label': label });

  function sort(column) {
    direction = sorted === column ? -direction : column.style?.includes('number') && !column.rising ? -1 : 1;
    sorted = column;
    heads.forEach((head) => head.removeAttribute('aria-sort'));
    heads[columns.indexOf(column)].setAttribute('aria-sort', direction > 0 ? 'ascending' : 'descending');
    draw();
  }

  function showMore() {
    const next = shown;
    shown += MORE;
    draw();
    body.rows[next].querySelector('button')?.focus();
  }

  function draw() {
    const ordered = sorted ? [...all].sort((a, b) => direction * compare(sorted.key(a), sorted.key(b))) : all;
    const view = { rows: ordered.slice(0, shown), sorted };
    body.replaceChildren(...view.rows.map((row) => {
      const line = el('tr', columns.map((column) => el(`td${styleOf(column)}`, column.cell(row, view))));
      // A row's button has no action of its own: its click comes here. One that selects text opens nothing.
      line.addEventListener('click', (event) => {
        if (event.target.closest('button') || getSelection().isCollapsed) {
          line.querySelector('button')?.focus();
          open(row);
        }
      });
      return line;
    }));
    more.textContent = `Show more (${count(all.length - shown)} left)`;
    more.hidden = all.length <= shown;
    grid.hidden = all.length === 0;
    empty.hidden = all.length > 0;
  }

  return {
    element: el('div.table', grid, empty, more),
    show(rows) {
      [all, shown] = [rows, first];
      draw();
    },
  };
}
