import { CreekError, didYouMean } from '@creek-system-test/model';
import type { InstanceSpec } from './runtime';

/** The number on which an instance listens for one of its named ports. */
export function portOf({ name, ports = {} }: InstanceSpec, portName: string): number {
  const port = Object.hasOwn(ports, portName) ? ports[portName] : undefined;
  if (port !== undefined) return port;
  throw new CreekError({
    message: `${name} has no port named "${portName}"`,
    hint: didYouMean(portName, Object.keys(ports), 'ports'),
  });
}
