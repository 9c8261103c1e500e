import { CreekError } from '@creek-system-test/model';
import type { Address, InstanceSpec } from '@creek-system-test/runtime';
import type { ServiceStart } from '../service-hook';
import { platformOf, withEnvironment, withNodePreload, withOption, type Platform } from './platform';

/** The name of the agent's port. No descriptor can give a port this name. */
export const DEBUG_PORT = ' debug';
const PORT_VARIABLE = '${SERVICE_DEBUG_PORT}';

/** With --inspect in NODE_OPTIONS, a wrapper such as npm or tsx would take the port, and the service would not. */
const OPEN_INSPECTOR = String.raw`
const address = process.env.CREEK_INSPECTOR_ADDRESS;
const wrapper = /[\\/](npm|npx|pnpm|yarn|corepack|tsx|nodemon|cross-env)(-cli)?(\.[cm]?js)?$|[\\/](tsx|nodemon|cross-env)[\\/](dist|bin|src)[\\/]/;
if (address && require('worker_threads').isMainThread && !wrapper.test(process.argv[1] || '')) {
  delete process.env.CREEK_INSPECTOR_ADDRESS;
  const inspector = require('inspector');
  const [host, port] = address.split(':');
  inspector.open(Number(port), host, true);
  // Node would otherwise wait for the debugger to leave, and a crash would look like a hang.
  process.on('exit', () => inspector.close());
}
`;

export interface Agent {
  /** Undefined for the user's own. */
  readonly platform: Platform | undefined;
  readonly spec: InstanceSpec;
}

/** Makes an instance wait for a debugger at `address`. */
export async function withAgent(
  plainStart: ServiceStart,
  { host, port }: Address,
  debugEnvironment: Readonly<Record<string, string>>,
): Promise<Agent> {
  const { name } = plainStart.spec;
  const known: Record<string, string> = { DEBUG_PORT: String(port), DEBUG_HOST: host, INSTANCE_NAME: name };
  const expand = (text: string): string =>
    text.replace(/\$\{SERVICE_(DEBUG_PORT|DEBUG_HOST|INSTANCE_NAME)\}/g, (whole, key: string) => known[key] ?? whole);
  const given = { ...plainStart.spec.environment, ...debugEnvironment };
  const naming = Object.entries(given).filter(([key, text]) => key in debugEnvironment || text.includes(PORT_VARIABLE));
  const spec = withEnvironment(plainStart.spec, Object.fromEntries(naming.map(([key, text]) => [key, expand(text)])));
  if (naming.some(([, text]) => text.includes(PORT_VARIABLE))) return { platform: undefined, spec };

  const start = { ...plainStart, spec };
  const platform = await platformOf(start);
  if (platform === 'jvm') {
    const agent = `-agentlib:jdwp=transport=dt_socket,server=y,suspend=y,address=${host}:${port}`;
    return { platform, spec: await withOption(start, 'JAVA_TOOL_OPTIONS', agent) };
  }
  if (platform === 'node') {
    const preloaded = await withNodePreload(start, { script: OPEN_INSPECTOR, target: '/creek-debug', writable: false });
    return { platform, spec: withEnvironment(preloaded.spec, { CREEK_INSPECTOR_ADDRESS: `${host}:${port}` }) };
  }
  throw new CreekError({
    message: `Cannot tell how to debug ${name}: it runs neither node nor java`,
    location: start.service.location,
    hint: `Set debugger: 'node' or 'jvm' in its descriptor, or start your own with --debug-env 'NAME=…${PORT_VARIABLE}'.`,
  });
}
