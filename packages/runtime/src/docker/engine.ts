import { once } from 'node:events';
import { createServer, isIP } from 'node:net';
import { CreekError } from '@creek-system-test/model';
import type Dockerode from 'dockerode';
import type { ContainerRuntimeClient } from 'testcontainers';
import { listen, LOOPBACK } from '../sockets';
import type { Endpoint } from './endpoints';
import { engineFailure } from './engine-errors';
import { probeDocker } from './probe';
import { getContainerRuntimeClient, wholeLibrary } from './testcontainers';

export interface Engine {
  readonly client: ContainerRuntimeClient;
  readonly docker: Dockerode;
  /** Where the runner reaches published ports. */
  readonly host: string;
  /** The address, on the engine's machine, on which ports are published. Undefined for all of them. */
  readonly publishOn: string | undefined;
  /** Whether it runs in a virtual machine on this one, which its containers know as host.docker.internal. */
  readonly isDesktop: boolean;
}

export async function isOwnAddress(address: string): Promise<boolean> {
  if (!isIP(address)) return false;
  // The list of interfaces leaves out a bridge to which nothing is attached yet.
  const server = createServer();
  return listen(server, address).then(
    () => once(server.close(), 'close').then(() => true),
    () => false,
  );
}

function setVariables(variables: NodeJS.ProcessEnv): void {
  for (const [name, value] of Object.entries(variables)) {
    if (value === undefined) Reflect.deleteProperty(process.env, name);
    else process.env[name] = value;
  }
}

/** Testcontainers knows no Docker contexts, and takes an address only from the process's environment. */
async function clientFor({ uri, certificateFolder }: Endpoint): Promise<ContainerRuntimeClient> {
  const { DOCKER_HOST, DOCKER_TLS_VERIFY, DOCKER_CERT_PATH } = process.env;
  setVariables({ DOCKER_HOST: uri, DOCKER_TLS_VERIFY: certificateFolder && '1', DOCKER_CERT_PATH: certificateFolder });
  try {
    return await getContainerRuntimeClient();
  } finally {
    setVariables({ DOCKER_HOST, DOCKER_TLS_VERIFY, DOCKER_CERT_PATH });
  }
}

async function connect(endpoint: Endpoint): Promise<Engine> {
  const client = await clientFor(endpoint);
  const { host, operatingSystem } = client.info.containerRuntime;
  const common = { client, docker: client.container.dockerode };
  const desktopLike = process.platform !== 'linux' || operatingSystem.includes('Docker Desktop');
  if (host === 'localhost' || (await isOwnAddress(host))) {
    return { ...common, host: LOOPBACK, publishOn: LOOPBACK, isDesktop: desktopLike };
  }
  // The runner is itself in a container of this engine, and reaches the engine's machine by a name or at a gateway.
  if (host === 'host.docker.internal') return { ...common, host, publishOn: LOOPBACK, isDesktop: false };
  const throughGateway = endpoint.uri.startsWith('unix:') && !process.env.TESTCONTAINERS_HOST_OVERRIDE && !desktopLike;
  return { ...common, host, publishOn: throughGateway ? host : undefined, isDesktop: false };
}

let connection: Promise<Engine> | undefined;

/** A process uses one engine, as Testcontainers has one client. */
export async function connectEngine(env: NodeJS.ProcessEnv): Promise<Engine> {
  const probe = await probeDocker(env);
  if (!probe.usable) {
    throw new CreekError({
      message: `Cannot use Docker: ${probe.reason}`,
      hint: 'Start Docker, or use --runtime process.',
    });
  }
  return (connection ??= connect(probe.endpoint).catch((error: unknown) => {
    connection = undefined;
    throw engineFailure(`Cannot use ${probe.description}`, error);
  }));
}

let reaping: Promise<Record<string, string>> | undefined;

/**
 * Labels for Ryuk, Testcontainers' reaper, which removes what a killed run leaves without waiting for the next one. A
 * run does not depend on it, so there are none where its image cannot be had.
 */
export async function reaperLabels({ client }: Engine, env: NodeJS.ProcessEnv): Promise<Record<string, string>> {
  if (env.TESTCONTAINERS_RYUK_DISABLED === 'true') return {};
  return (reaping ??= wholeLibrary()
    .getReaper(client)
    .then(
      ({ sessionId }) => ({ 'org.testcontainers.session-id': sessionId }),
      () => ({}),
    ));
}
