import { existsSync } from 'node:fs';
import path from 'node:path';
import { CreekError } from '@creek-system-test/model';
import { textsOf } from './arguments';
import { spellingOf, type FlagName, type GivenOptions } from './flags';

type Given = GivenOptions[FlagName];

export function usageError(name: FlagName, complaint: string, hint?: string): CreekError {
  return new CreekError({ message: `${spellingOf(name)} ${complaint}`, hint });
}

/** An object's entries are taken as they are. Texts are cut at `separator` first. */
function pairsOf(name: FlagName, given: Given, separator: RegExp, form: string): [string, string][] {
  if (typeof given === 'object' && !Array.isArray(given)) return Object.entries(given);
  const pieces = textsOf(given).flatMap((text) => text.split(separator).filter((piece) => piece !== ''));
  return pieces.map((piece) => {
    const at = piece.indexOf('=');
    if (at < 1) throw usageError(name, `takes ${form}, not "${piece}".`);
    return [piece.slice(0, at).trim(), piece.slice(at + 1)];
  });
}

/** A semicolon that no further `NAME=` follows belongs to the value. */
export function readVariables(name: FlagName, given: Given): Record<string, string> {
  return Object.fromEntries(pairsOf(name, given, /;(?=\s*[\w.-]+=|$)/, 'NAME=value'));
}

export interface Mount {
  readonly source: string;
  readonly target: string;
  readonly writable: boolean;
}

export function readMounts(name: 'mountReadOnly' | 'mountWritable', given: Given, base: string): Mount[] {
  return pairsOf(name, given, /,/, 'host-path=container-path').map(([hostPath, target]) => {
    const source = path.resolve(base, hostPath);
    if (!existsSync(source)) throw usageError(name, `names ${source}, which does not exist.`);
    if (!target.startsWith('/')) throw usageError(name, `needs an absolute path in the container, not "${target}".`);
    return { source, target, writable: name === 'mountWritable' };
  });
}

function withName(text: string): [name: string | undefined, value: string] {
  const [, name, value = text] = /^([A-Za-z0-9-]+)=(.*)$/s.exec(text) ?? [];
  return [name, value];
}

/** In `a=h1:1,h2:2,b=h3:3`, a name holds until the next one. */
export function readBootstrap(given: Given): Record<string, string[]> {
  const clusters = new Map<string, string[]>();
  for (const text of textsOf(given)) {
    let cluster = 'default';
    for (const [name, server] of text.split(',').map((piece) => withName(piece.trim()))) {
      cluster = name ?? cluster;
      const [, address, port] = /^(?:\w+:\/\/)?((?:[\w.-]+|\[[\da-f:.]+\]):(\d+))$/i.exec(server) ?? [];
      if (!address || Number(port) < 1 || Number(port) > 65_535) {
        const shown = server.replace(/.*@/s, '***@');
        throw usageError('kafkaBootstrap', `takes host:port or cluster=host:port, not "${shown}".`);
      }
      clusters.set(cluster, [...(clusters.get(cluster) ?? []), address]);
    }
  }
  return Object.fromEntries(clusters);
}

export function readRegistries(given: Given): Record<string, string> {
  const entries = textsOf(given).map((text): [string, string] => {
    const [name = 'default', url] = withName(text);
    // The text is not shown: it may hold a password.
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
      throw usageError('schemaRegistryUrl', 'takes an http or https URL, or name=URL.');
    }
    return [name, url];
  });
  return Object.fromEntries(entries);
}
