import { defineExtension, type Extension } from '@creek-system-test/extension';
import { RoundLog } from './round-log';
import { serviceControl } from './service-control';
import { serviceExit } from './service-exit';
import { serviceLog } from './service-log';

export function servicesExtension(): Extension {
  return defineExtension<RoundLog>({
    name: 'services',
    inputs: [serviceControl],
    expectations: [serviceLog, serviceExit],
    setUp: () => new RoundLog(),
    afterTest: (_test, roundLog) => roundLog.end(),
  });
}
