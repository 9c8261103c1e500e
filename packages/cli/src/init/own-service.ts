import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { OwnService } from './templates';

function manifestOf(root: string): { name?: unknown; scripts?: { start?: unknown } } {
  try {
    return (JSON.parse(readFileSync(path.join(root, 'package.json'), 'utf8')) as object | null) ?? {};
  } catch {
    return {};
  }
}

/** A folder holds a service if it has a Dockerfile or a start script. */
export function findOwnService(root: string): OwnService | undefined {
  const manifest = manifestOf(root);
  const launch = [
    ...(existsSync(path.join(root, 'Dockerfile')) ? ["build: { context: '.' }, // with Docker"] : []),
    ...(manifest.scripts?.start ? ["command: ['npm', 'start'], // without Docker"] : []),
  ];
  if (launch.length === 0) return undefined;
  const title = path.basename(typeof manifest.name === 'string' ? manifest.name : root);
  const name = (title.toLowerCase().match(/[a-z0-9]+/g) ?? []).join('-').slice(0, 50).replace(/-$/, '');
  return { name: /^[a-z]/.test(name) && name !== 'null' ? name : 'service', launch };
}
