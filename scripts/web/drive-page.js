// Drives the pages that PageIT has put in a folder, and prints the name of each that passes.
import assert from 'node:assert/strict';
import { launch } from './browser.js';

const browser = await launch();

/** Whatever a scene does, the page must log nothing, ask for nothing, and fit its window. */
async function visit(name, options, scene) {
  const url = `file://${process.argv[2]}/${name}.html`;
  const page = await browser.newPage(options);
  const events = [];
  page.on('console', (message) => events.push(`console: ${message.text()}`));
  page.on('pageerror', (error) => events.push(`error: ${error.stack}`));
  page.on('dialog', (dialog) => events.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
  page.on('request', (request) => request.url() === url || events.push(`request: ${request.url()}`));
  await page.goto(url);
  await scene(page);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${name} is too wide`);
  assert.deepEqual(events, []);
  await page.close();
  console.log(name);
}

const text = (page, selector) => page.locator(selector).first().innerText();
const texts = (page, selector) => page.locator(selector).allInnerTexts();

/** Presses Tab until the focus is on these words, and then Enter. */
async function choose(page, words) {
  for (let i = 0; !words.test(await page.evaluate(() => document.activeElement.matches('button, summary') ? document.activeElement.innerText : '')); i++) {
    assert.ok(i < 100, `the keyboard does not reach ${words}`);
    await page.keyboard.press('Tab');
  }
  await page.keyboard.press('Enter');
}

await visit('failing', { viewport: { width: 1280, height: 800 } }, async (page) => {
  assert.match(await text(page, 'h1'), /4 of 6 flows had trouble/);
  assert.deepEqual((await texts(page, 'article h3')).map((title) => title.split('\n')[1]), ['UDP port unreachable', 'Connection refused', 'Packets lost and sent again']);
  for (const part of ['article', 'canvas', 'table[aria-label="Failing operations"]']) {
    const box = await page.locator(part).last().boundingBox();
    assert.ok(box.y + box.height <= 800, `${part} is not on the first screen`);
  }

  await choose(page, /Open flow 4/);
  assert.match(await text(page, 'dialog article'), /nothing listens on/);
  assert.match((await texts(page, 'dialog .cited .arrow')).join(), /^SYN.*finding,RST.*finding$/s);
  await choose(page, /^Packet/);
  assert.equal(await page.locator('.cited:focus').count(), 1);
  await page.keyboard.press('Escape');
  await choose(page, /Open flow 5/);
  assert.match(await text(page, 'dialog .broken'), /sent again/);
  await page.keyboard.press('Escape');
  await choose(page, /The capture has gaps/);
  await choose(page, /Open flow 6/);
  assert.match(await text(page, 'dialog .broken'), /gap: .* missing/);
  await page.keyboard.press('Escape');

  await page.locator('.plot').first().focus();
  await page.keyboard.press('ArrowRight');
  assert.match(await text(page, '.readout'), /from servers/);

  const requests = () => texts(page, '#Calls td.long');
  await page.keyboard.press('/');
  await page.keyboard.type('content-type: application/json');
  assert.match((await requests()).join(), /^http\s*GET \/hello.json$/);
  assert.equal(await page.locator('#Flows tbody tr').count(), 1);
  await page.getByRole('searchbox').fill('');
  await choose(page, /^Request/);
  const sorted = await requests();
  await page.keyboard.press('Enter');
  assert.ok(sorted.length > 1);
  assert.deepEqual(await requests(), sorted.reverse());
});

await visit('hostile', { viewport: { width: 390, height: 800 } }, async (page) => {
  const markup = '</script><!--<img/src=http://127.0.0.1:8080/x/onerror=alert(1)><a/href=//a.test>{{script}}\\u202e';
  async function assertInert(selector, ...phrases) {
    const shown = await page.locator(selector).first().textContent();
    phrases.forEach((phrase) => assert.ok(shown.includes(phrase), `no ${phrase} in ${shown}`));
    assert.equal(await page.locator('img, a, [href]:not(link), [src], [onerror]').count(), 0);
    assert.equal(await page.locator('script').count(), 3);
  }
  await assertInert('article', `POST /${markup.slice(0, 30)}`);
  await assertInert('#Calls', `POST /${markup}`, `500 /${markup}`);
  await page.locator('#Calls tbody button').click();
  await assertInert('dialog', `header${markup}`, `body${markup}`, 'Bearer ***');
  await page.locator('dialog').getByText('Open flow').click();
  await page.locator('dialog .message').first().click();
  await assertInert('dialog .content', `X-${markup.slice(0, 20)}`, `header${markup}`, `body${markup}`);
  assert.ok(!(await page.content()).includes('hunter2'));

  // The policy holds even against a script inside the page. The server is there, and would answer.
  page.removeAllListeners('console');
  const refused = await page.evaluate(() => new Promise((done) => {
    document.addEventListener('securitypolicyviolation', (event) => done(event.effectiveDirective));
    fetch('http://127.0.0.1:8080/', { mode: 'no-cors' }).then(() => done('fetched'), () => {});
  }));
  assert.equal(refused, 'connect-src');
});

await visit('healthy', { colorScheme: 'dark' }, async (page) => {
  assert.match(await text(page, 'h1'), /No trouble was found/);
  const brightness = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]));
  assert.ok(await brightness() < 50);
  await page.emulateMedia({ colorScheme: 'light' });
  assert.ok(await brightness() > 200);
});

await visit('empty', {}, async (page) => assert.match(await text(page, 'h1'), /Nothing matches the filter/));

await visit('damaged', {}, async (page) => {
  assert.match(await text(page, '.caveats'), /The run ended early/);
  assert.equal(await page.locator('#Flows tbody tr').count(), 1);
});

await browser.close();
