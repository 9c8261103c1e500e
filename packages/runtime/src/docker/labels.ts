import { hostname } from 'node:os';
import { thisProcess, type Owner } from '../owner';

export const LABEL = {
  run: 'creek-system-test.run',
  host: 'creek-system-test.host',
  machine: 'creek-system-test.machine',
  pid: 'creek-system-test.pid',
  started: 'creek-system-test.started',
  instance: 'creek-system-test.instance',
  /** On an image: the machine that built it, and from which folder. */
  builtOn: 'creek-system-test.built-on',
  builtFrom: 'creek-system-test.built-from',
} as const;

export const BUILT_IMAGE_PREFIX = 'localhost/creek-system-test/';

export type Labels = Readonly<Record<string, string>>;

export function runLabels(runId: string): Labels {
  const { machine, pid, started } = thisProcess();
  return {
    [LABEL.run]: runId,
    [LABEL.host]: hostname(),
    [LABEL.machine]: machine,
    [LABEL.pid]: String(pid),
    [LABEL.started]: started,
  };
}

export function ownerOf(labels: Labels = {}): Owner {
  return { machine: labels[LABEL.machine] ?? '', pid: Number(labels[LABEL.pid]), started: labels[LABEL.started] ?? '' };
}
