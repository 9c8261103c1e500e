import type { z } from 'zod';

export interface CatalogType {
  readonly type: string;
  readonly aliases?: readonly string[];
  readonly schema: z.ZodType;
  /** For an input: whether it checks something itself, so that its test needs no expectation. */
  checksSomething?(parsed: unknown): boolean;
}

/** The types that extensions add to test files. */
export interface TypeCatalog {
  readonly inputs: readonly CatalogType[];
  readonly expectations: readonly CatalogType[];
  readonly options: readonly CatalogType[];
}

export type ItemKind = keyof TypeCatalog;

export const ITEM_NOUNS: Readonly<Record<ItemKind, string>> = {
  inputs: 'input',
  expectations: 'expectation',
  options: 'option',
};

export const ITEM_KINDS = Object.keys(ITEM_NOUNS) as readonly ItemKind[];

export function idsOf({ type, aliases = [] }: CatalogType): string[] {
  return [type, ...aliases];
}
