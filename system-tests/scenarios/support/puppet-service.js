// A service that does what each request tells it to, for testing the HTTP and services extensions without a broker.
const { createServer } = require('node:http');
const { buffer } = require('node:stream/consumers');
const { gzipSync } = require('node:zlib');

const { env } = process;
const counters = new Map();

async function callStub(query, request, body) {
  const headers = { 'content-type': request.headers['content-type'] ?? 'text/plain', 'x-from': 'puppet' };
  const options = body.length > 0 ? { method: 'POST', headers, body } : { headers };
  const answer = await fetch(env.HTTP_STUB_TAX_API_URL + query.get('to'), options);
  return [
    answer.status,
    Buffer.from(await answer.arrayBuffer()),
    { 'content-type': answer.headers.get('content-type') ?? '' },
  ];
}

const json = (data) => [200, JSON.stringify(data), { 'content-type': 'application/json' }];
function later(query, action) {
  setTimeout(action, Number(query.get('after')));
  return [202];
}

const routes = {
  echo: (_query, { method, url, headers }, body) => json({ method, url, headers, body: body.toString() }),
  mirror: (_query, { headers }, body) => [
    200,
    body,
    { 'content-type': headers['content-type'], 'set-cookie': ['a=1', 'b=2'] },
  ],
  zipped: () => [200, gzipSync('unzipped'), { 'content-encoding': 'gzip' }],
  empty: () => [204],
  moved: () => [302, '', { location: '/echo/moved?a=%20' }],
  count: (query) => json(counters.set(query.get('of'), (counters.get(query.get('of')) ?? 0) + 1).get(query.get('of'))),
  hang: () => new Promise(() => {}),
  env: () => json({ ...env }),
  call: callStub,
  'call-later': (...args) => later(args[0], () => callStub(...args)),
  log: (query) => later(query, () => console.log(query.get('line'))),
  exit: (query) => later(query, () => process.exit(Number(query.get('code')))),
};

if (env.REFUSE) {
  console.error(`refusing to start: ${env.REFUSE}`);
  process.exit(3);
}
process.on('SIGTERM', () => process.stdout.write('shutting down\n', () => process.exit(0)));

createServer(async (request, response) => {
  const [path, search] = request.url.split('?');
  const route = routes[path.split('/')[1]] ?? (() => [404, 'no such route']);
  try {
    const [status, body, headers] = await route(new URLSearchParams(search), request, await buffer(request));
    response.writeHead(status, headers).end(body);
  } catch (error) {
    response.writeHead(502).end(error.message);
  }
}).listen(env.PORT_HTTP, () => console.log(`${env.SERVICE_INSTANCE_NAME} is up`));
