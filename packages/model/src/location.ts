/** A place in one of the user's files. The path is absolute; lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Located<T> {
  readonly value: T;
  readonly location: Location;
}

/** The innermost place in an error's stack that lies in neither Node, an installed package nor this product. */
export function locationInStack(stack: string | undefined): Location | undefined {
  const productFolder = __dirname.replace(/[\\/]model([\\/]src)?$/, '');
  for (const frame of stack?.split('\n') ?? []) {
    const match = /^\s+at (?:.*? \(|async )?((?:file:\/\/|\/|[A-Za-z]:[\\/]).*):(\d+):(\d+)\)?$/.exec(frame);
    if (!match) continue;
    const [, place = '', line, column] = match;
    const file = place.startsWith('file://') ? decodeURIComponent(new URL(place).pathname) : place;
    if (/[\\/]node_modules[\\/]/.test(file) || file.startsWith(productFolder)) continue;
    return { file, line: Number(line), column: Number(column) };
  }
  return undefined;
}

/** Where the user's code called into the product. */
export function callerLocation(): Location | undefined {
  return locationInStack(new Error().stack);
}
