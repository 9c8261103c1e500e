export { defineFormat, type FormatDefinition } from './define-format';
export { FORMAT_NAMES, resolveFormat } from './resolve-format';
export { sessionWindowed, timeWindowed, type TimeWindowOptions } from './windowed';
