import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { startTestBroker, type TestBroker } from '../../support/broker';
import { temporaryFolder } from '../../support/project';
import { addScramUser } from './raw-requests';

export const USER = 'tester';
export const PASSWORD = 'c0rrect,horse=battery';

export interface SecureBroker extends TestBroker {
  /** Its other listeners, each as `host:port`. */
  readonly listeners: Record<'sasl' | 'saslOverTls' | 'mutualTls', string>;
  /** Self-signed. It serves the broker, and a client too. */
  readonly certificate: { readonly cert: string; readonly key: string; readonly certFile: string };
}

function createCertificate(): SecureBroker['certificate'] {
  const [certFile, keyFile] = ['cert.pem', 'key.pem'].map((name) => path.join(temporaryFolder(), name)) as [
    string,
    string,
  ];
  const request = 'req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-out', certFile, '-keyout', keyFile], { stdio: 'pipe' });
  return { cert: readFileSync(certFile, 'utf8'), key: readFileSync(keyFile, 'utf8'), certFile };
}

export async function startSecureBroker(): Promise<SecureBroker> {
  const certificate = createCertificate();
  const listeners = { sasl: '', saslOverTls: '', mutualTls: '' };
  const security = 'org.apache.kafka.common.security';
  const logins = ['sasl_plaintext', 'sasl_ssl'].flatMap((listener) =>
    Object.entries({
      plain: `plain.PlainLoginModule required user_${USER}="${PASSWORD}";`,
      'scram-sha-256': 'scram.ScramLoginModule required;',
      'scram-sha-512': 'scram.ScramLoginModule required;',
    }).map(([mechanism, login]) => [`listener.name.${listener}.${mechanism}.sasl.jaas.config`, `${security}.${login}`]),
  );
  const broker = await startTestBroker(async (freePort) => {
    for (const name of ['sasl', 'saslOverTls', 'mutualTls'] as const) listeners[name] = `127.0.0.1:${await freePort()}`;
    return {
      listeners: `SASL_PLAINTEXT://${listeners.sasl},SASL_SSL://${listeners.saslOverTls},SSL://${listeners.mutualTls}`,
      'listener.security.protocol.map':
        'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT,SASL_SSL:SASL_SSL,SSL:SSL',
      'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
      ...Object.fromEntries(logins),
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.key': certificate.key,
      'ssl.keystore.certificate.chain': certificate.cert,
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.certificates': certificate.cert,
      'listener.name.ssl.ssl.client.auth': 'required',
    };
  });
  for (const bits of [256, 512] as const) await addScramUser(broker.bootstrap, bits, USER, PASSWORD);
  // A broker applies changes in order, so once it serves this topic it knows the users.
  await broker.client.createTopics([{ name: 'not-ours', partitions: 1, config: {} }]);
  return { ...broker, listeners, certificate };
}
