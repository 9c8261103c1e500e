import { CreekError, didYouMean, type Location, type MapNode, type Node } from '@creek-system-test/model';
import { describeNode, quote } from '../nodes';
import { textOf } from '../schema/scalar-input';
import { idsOf, ITEM_KINDS, ITEM_NOUNS, type CatalogType, type ItemKind, type TypeCatalog } from './catalog';

export const TYPE_FIELD = '@type';

function findType(id: string, location: Location, kind: ItemKind, types: TypeCatalog): CatalogType {
  const findIn = (list: ItemKind): CatalogType | undefined => types[list].find((type) => idsOf(type).includes(id));
  const type = findIn(kind);
  if (type) return type;
  const noun = ITEM_NOUNS[kind];
  const other = ITEM_KINDS.find(findIn);
  if (other) {
    const message = `${quote(id)} is a type of ${ITEM_NOUNS[other]}, not of ${noun}`;
    throw new CreekError({ message, location, hint: `Put it among the ${other}.` });
  }
  const hint = didYouMean(id, types[kind].flatMap(idsOf), `${noun} types`);
  throw new CreekError({ message: `Unknown ${noun} type ${quote(id)}`, location, hint });
}

/** Splits an item into the type that its tag or `@type` names, and the rest. */
export function splitType(source: Node, kind: ItemKind, types: TypeCatalog): { type: CatalogType; node: MapNode } {
  const noun = ITEM_NOUNS[kind];
  const { location } = source;
  const isBareTag = source.kind === 'scalar' && source.tag !== undefined && source.text === '';
  const { tag, ...map }: Node = isBareTag ? { kind: 'map', entries: new Map(), location, tag: source.tag } : source;
  if (map.kind !== 'map') {
    throw new CreekError({ message: `An ${noun} must be a map of fields, not ${describeNode(source)}`, location });
  }

  const property = map.entries.get(TYPE_FIELD);
  const byTag = tag === undefined ? undefined : findType(tag, location, kind, types);
  const byProperty = property && findType(textOf(property) ?? describeNode(property), property.location, kind, types);
  const type = byTag ?? byProperty;
  if (!type) {
    const example = types[kind][0]?.type ?? 'name';
    const hint = `Put a tag such as !${example} on the line above its fields, or add '${TYPE_FIELD}': ${example}.`;
    throw new CreekError({ message: `The ${noun} has no type`, location, hint });
  }
  if (byProperty && byProperty !== type) {
    const message = `The tag says ${type.type}, but '${TYPE_FIELD}' says ${byProperty.type}`;
    throw new CreekError({ message, location: property.location, hint: 'Give the type once.' });
  }
  return { type, node: { ...map, entries: new Map([...map.entries].filter(([name]) => name !== TYPE_FIELD)) } };
}
