import { ExactNumber } from '@creek-system-test/model';

const ISO_8601 =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/i;

/** Milliseconds since the epoch, exact to the nanosecond, for an ISO-8601 date or time. With no offset it is UTC. */
export function parseInstant(text: string): ExactNumber | undefined {
  const match = ISO_8601.exec(text);
  if (!match) return undefined;
  const [, date, time = '00:00', seconds = '00', fraction = '', sign, offsetHours = 0, offsetMinutes = 0] = match;
  const local = `${date}T${time}:${seconds}.000Z`;
  const localMs = Date.parse(local);
  // Date.parse takes 30 February for a day in March.
  if (Number.isNaN(localMs) || new Date(localMs).toISOString() !== local) return undefined;
  const offsetMs = (sign === '-' ? -1 : 1) * (Number(offsetHours) * 60 + Number(offsetMinutes)) * 60_000;
  return ExactNumber.parse(`${BigInt(localMs - offsetMs) * 1_000_000n + BigInt(fraction.padEnd(9, '0'))}e-6`);
}
