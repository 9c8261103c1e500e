import { FLAG_NAMES, FLAGS, spellingOf, type FlagName, type GivenOptions } from './flags';

const SPELLINGS = new Map<string, string>([
  ['-eo', '--echo-only'],
  ...FLAG_NAMES.flatMap((name) => FLAGS[name].aliases?.map((alias) => [alias, spellingOf(name)] as const) ?? []),
]);
const TAKE_A_VALUE = new Set(FLAG_NAMES.filter((name) => FLAGS[name].value).map(spellingOf));

/** Creek's short flags have several letters, which the parser does not allow. A flag's value is never rewritten. */
export function withLongFlags(args: readonly string[]): string[] {
  let isValue = false;
  let afterDashes = false;
  return args.map((argument) => {
    if (isValue || afterDashes) {
      isValue = false;
      return argument;
    }
    const [name = ''] = argument.split('=', 1);
    const rewritten = (SPELLINGS.get(name) ?? name) + argument.slice(name.length);
    isValue = TAKE_A_VALUE.has(rewritten);
    afterDashes = argument === '--';
    return rewritten;
  });
}

/** Each use of a flag, as the text that the command line would have. */
export function textsOf(value: GivenOptions[FlagName]): string[] {
  if (value === undefined) return [];
  if (Array.isArray(value)) return value.map(String);
  return typeof value === 'object' ? Object.entries(value).map((pair) => pair.join('=')) : [String(value)];
}

export function toArguments(options: GivenOptions): string[] {
  return FLAG_NAMES.flatMap((name) => {
    const value = options[name];
    if (typeof value === 'boolean') return [value ? spellingOf(name) : spellingOf(`no-${name}`)];
    if (name === 'testDirectory') return textsOf(value).map((text) => (/^-|^[a-z]+$/.test(text) ? `./${text}` : text));
    return textsOf(value).flatMap((text) => [spellingOf(name), text]);
  });
}

/** For a POSIX shell, or on Windows for cmd and PowerShell alike as far as that can be done. */
export function quote(argument: string, platform: NodeJS.Platform): string {
  if (/^[\w@+:,./-][\w@+=:,./-]*$/.test(argument)) return argument;
  if (platform === 'win32') return `"${argument.replaceAll('"', '""')}"`;
  return `'${argument.replaceAll("'", `'\\''`)}'`;
}

/** For a flag that takes a comma list and may be repeated. */
export function namesIn(value: GivenOptions[FlagName]): string[] {
  return textsOf(value).flatMap((list) => list.split(',').flatMap((item) => item.trim() || []));
}
