import type { Duration } from './descriptors';

const UNIT_MS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 } as const;
const AMOUNT = String.raw`(\d+(?:\.\d+)?)`;
const WITH_UNIT = new RegExp(`^${AMOUNT} ?(ms|s|m|h|d|w)?$`);
const ISO_8601 = new RegExp(
  `^P(?!$)(?:${AMOUNT}W)?(?:${AMOUNT}D)?(?:T(?!$)(?:${AMOUNT}H)?(?:${AMOUNT}M)?(?:${AMOUNT}S)?)?$`,
  'i',
);
const ISO_8601_UNITS = ['w', 'd', 'h', 'm', 's'] as const;

export const DURATION_FORMS =
  'Write seconds (30), a number with a unit (250ms, 30s, 5m, 2h, 1d, 1w) or ISO-8601 (PT2M).';

/** In milliseconds, or undefined where it is no duration. */
export function parseDuration(duration: Duration): number | undefined {
  if (typeof duration === 'number') return Number.isFinite(duration) && duration >= 0 ? duration * 1000 : undefined;
  const [, amount, unit = 's'] = WITH_UNIT.exec(duration) ?? [];
  if (amount !== undefined) return Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS];
  const iso = ISO_8601.exec(duration);
  return iso ? ISO_8601_UNITS.reduce((sum, name, i) => sum + Number(iso[i + 1] ?? 0) * UNIT_MS[name], 0) : undefined;
}

export function formatDuration(ms: number): string {
  if (ms < 999.5) return `${Math.round(ms)} ms`;
  if (ms < 119_500) return `${Number((ms / 1000).toFixed(1))} s`;
  const seconds = Math.round(ms / 1000);
  return `${Math.floor(seconds / 60)} min${seconds % 60 === 0 ? '' : ` ${seconds % 60} s`}`;
}
