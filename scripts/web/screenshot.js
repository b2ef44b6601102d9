// Draws docs/report.png: the report of a small shop with a few faults, captured as it runs.
// It needs a network namespace of its own:  sudo unshare -n node scripts/web/screenshot.js [REPORT.html]
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import { networkInterfaces, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { launch } from './browser.js';

if (Object.keys(networkInterfaces()).length > 0) {
  throw new Error('this is not a new network namespace: run it under unshare -n');
}
execFileSync('ip', ['link', 'set', 'lo', 'up']);
const root = resolve(import.meta.url.replace('file://', ''), '../../..');
const began = Date.now();
const overloaded = () => Date.now() - began > 5500 && Date.now() - began < 7500;

const server = http.createServer(async (request, response) => {
  const orders = request.url === '/api/orders';
  await buffer(request);
  await pause((orders ? 35 : 3) * (1 + Math.random()) * (overloaded() ? 9 : 1));
  response.setHeader('Content-Type', 'application/json');
  if (request.url === '/api/export') {
    response.setHeader('Content-Length', 90_000);
    response.write('{"orders":['.padEnd(30_000, '{"id":1},'), () => request.socket.end());
  } else if (orders && overloaded()) {
    response.writeHead(503).end('{"error":"the database is not answering"}');
  } else {
    const items = Array.from({ length: orders ? 1 : 10 + Math.random() * 40 }, (_, id) => ({ id, name: 'Teapot', price: 24.5 }));
    response.end(JSON.stringify({ items }));
  }
}).listen(8080);

const agent = new http.Agent({ keepAlive: true });
const call = (method, path, body, port = 8080) => new Promise((done) => {
  const headers = { Authorization: 'Bearer 0123456789abcdef', 'Content-Type': 'application/json' };
  http.request({ host: '127.0.0.1', port, method, path, headers, agent }, (reply) => reply.resume().on('close', done)).on('error', done).end(body);
});

const capture = spawn(join(root, 'inspect'), ['-i', 'lo', '--format', 'html']);
const html = buffer(capture.stdout);
for (let said = ''; !said.includes('listening'); ) {
  said += await once(capture.stderr, 'data');
}
await Promise.all(Array.from({ length: 240 }, async (_, i) => {
  await pause(i * 40 + Math.random() * 40);
  await call('GET', i % 3 ? `/api/products/${i}` : `/api/search?q=tea&page=${i}`);
  await (i % 4 === 0 && call('POST', '/api/orders', `{"product":${i},"card_number":"4242424242424242"}`));
  await (overloaded() && i % 12 === 0 && call('GET', '/', undefined, 5432));
  await (i === 190 && call('GET', '/api/export'));
}));
agent.destroy();
server.close();
capture.kill('SIGINT');

const folder = mkdtempSync(join(tmpdir(), 'report'));
const file = resolve(process.argv[2] ?? join(folder, 'report.html'));
writeFileSync(file, await html);
const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
await page.goto(`file://${file}`);
await page.screenshot({ path: join(root, 'docs/report.png') });
await browser.close();
rmSync(folder, { recursive: true });
