// The outbox in Firefox and WebKit. The page drives itself, and posts what it has seen.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { bundleForPage } from '../harness/browser.js';
import { reply, serve } from '../harness/server.js';
import { deferred } from '../harness/store.js';
import { afterTest, suite } from '../harness/suite.js';

const test = suite('the outbox in Firefox and WebKit');

const script = await bundleForPage("import './tests/browser/otherEnginesPage.js';");

function findMiniBrowser() {
  const found = readdirSync('/usr/lib')
    .flatMap((folder) =>
      ['4.1', '4.0'].map((api) => `/usr/lib/${folder}/webkit2gtk-${api}/MiniBrowser`),
    )
    .find(existsSync);
  return found ?? assert.fail('Install webkit2gtk-driver, or set MINIBROWSER to its MiniBrowser');
}

/** Each gives the command that opens the URL. */
const engines = {
  Firefox(url, profile) {
    // What Firefox asks of other hosts by itself goes to the test's server, which drops it.
    const { hostname, port } = new URL(url);
    const proxy = {
      type: 1,
      http: hostname,
      http_port: +port,
      ssl: hostname,
      ssl_port: +port,
      failover_direct: false,
      allow_bypass: false,
    };
    const prefs = {
      ...Object.fromEntries(
        Object.entries(proxy).map(([name, value]) => [`network.proxy.${name}`, value]),
      ),
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
      'network.trr.mode': 5,
    };
    const lines = Object.entries(prefs).map(
      (pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`,
    );
    writeFileSync(join(profile, 'user.js'), lines.join('\n'));
    return [
      process.env.FIREFOX ?? 'firefox-esr',
      '--headless',
      '--no-remote',
      '--profile',
      profile,
      url,
    ];
  },
  WebKit: (url) => [
    'xvfb-run',
    '--auto-servernum',
    process.env.MINIBROWSER ?? findMiniBrowser(),
    url,
  ],
};

/** An API that refuses connections until `start`, then breaks off one answer, and then works. */
async function createApi() {
  const keys = [];
  const server = createServer((request, response) => {
    response.setHeader('access-control-allow-origin', '*');
    keys.push(request.url.slice(1));
    if (keys.length > 1) return reply(response, 200, 'saved');
    response.writeHead(200, { 'content-type': 'application/json', 'content-length': 100 });
    response.write('{"id":', () => request.socket.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  afterTest(() => server.close().closeAllConnections());
  return { keys, port, start: () => once(server.listen(port, '127.0.0.1'), 'listening') };
}

for (const [name, commandFor] of Object.entries(engines)) {
  test(
    `${name}: a write survives a lost network, a reload and an answer that breaks off`,
    async () => {
      const api = await createApi();
      const report = deferred();
      const { url } = await serve(async (request, response) => {
        if (request.url === '/online') await api.start();
        if (request.url === '/report') report.resolve(await json(request));
        const page = request.url.startsWith('/?') ? `<script>${script}</script>` : '';
        response.setHeader('content-type', 'text/html').end(page);
      });
      const home = mkdtempSync(join(tmpdir(), 'orchestra-profile-'));
      afterTest(() => rmSync(home, { recursive: true, force: true, maxRetries: 10 }));
      const [command, ...args] = commandFor(`${url}/?${api.port}`, home);
      const env = { ...process.env, HOME: home, no_proxy: '127.0.0.1' };
      const child = spawn(command, args, { env, detached: true, stdio: 'ignore' });
      child
        .on('error', report.reject)
        .on('exit', (code) => report.reject(new Error(`${command} has ended with ${code}`)));
      afterTest(
        () =>
          child.exitCode === null && child.pid && process.kill(-child.pid) && once(child, 'exit'),
      );

      const { types, failures } = await report.promise;
      assert.deepEqual(types, ['send/start', 'send/success']);
      assert.deepEqual(
        [failures, api.keys.length, new Set(api.keys).size],
        [['lost', 'cut'], 2, 1],
      );
    },
    { seconds: 120 },
  );
}

test.run();
