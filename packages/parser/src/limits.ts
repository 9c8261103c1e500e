const MEGABYTE = 1024 * 1024;

export const MOST_YAML_BYTES = 8 * MEGABYTE;
export const MOST_DATA_BYTES = 256 * MEGABYTE;
export const MOST_NESTING = 200;
/** How much aliases may add to a file, and how large a variable may be, in values as `extentOf` counts them. */
export const MOST_EXPANSION = 1_000_000;
export const CHARACTERS_IN_A_VALUE = 100;
export const MOST_PROBLEMS_IN_A_DATA_FILE = 10;

export function formatMegabytes(bytes: number): string {
  return `${Math.ceil((bytes / MEGABYTE) * 10) / 10} MB`;
}
