import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { KafkaConfig } from './define-config';
import { kafkaSecurity, passwordsIn } from './kafka-security';

const PEM = '-----BEGIN CERTIFICATE-----\nabc\n-----END CERTIFICATE-----';
const security = (config: KafkaConfig, env = {}) => kafkaSecurity(config, { env, cwd: '/', root: __dirname });

test('variables override the config, part by part', () => {
  const config = { tls: { ca: path.basename(__filename) }, sasl: { username: 'me', password: 'old' } };
  const env = { CREEK_KAFKA_SASL_PASSWORD: 'new', CREEK_KAFKA_SASL_MECHANISM: 'SCRAM-SHA-512' };
  expect(security(config, { ...env, CREEK_KAFKA_TLS_CERT: PEM, CREEK_KAFKA_TLS_KEY: PEM })).toEqual({
    tls: { ca: readFileSync(__filename, 'utf8'), cert: PEM, key: PEM },
    sasl: { mechanism: 'scram-sha-512', username: 'me', password: 'new' },
  });
  expect(security(config, { CREEK_KAFKA_TLS: 'false' }).tls).toBeUndefined();
  expect(security({}, { CREEK_KAFKA_TLS: 'true' })).toEqual({ tls: true });
  expect(security({ tls: false })).toEqual({});
});

test.each([
  [{ CREEK_KAFKA_SASL_USERNAME: 'me' }, 'SASL for Kafka has no password.'],
  [{ CREEK_KAFKA_SASL_MECHANISM: 'gssapi' }, 'CREEK_KAFKA_SASL_MECHANISM must be one of plain,'],
  [{ CREEK_KAFKA_TLS: 'maybe' }, 'CREEK_KAFKA_TLS must be true or false.'],
  [{ CREEK_KAFKA_TLS_CERT: PEM }, 'needs both its cert and its key'],
  [{ CREEK_KAFKA_TLS_KEY: 'abc' }, 'CREEK_KAFKA_TLS_KEY is neither PEM text nor a file that can be read (ENOENT).'],
])('%j is refused', (env, message) => {
  expect(() => security({}, env)).toThrow(message);
});

test("a URL's password is known in each of its spellings", () => {
  expect(passwordsIn('https://me:p%40s+s@host/a@b')).toEqual(['p%40s+s', 'p@s+s']);
  expect(passwordsIn('https://host:8081/a@b')).toEqual([]);
});
