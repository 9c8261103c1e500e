export type { CatalogType, TypeCatalog } from './loading/catalog';
export { bindItem } from './loading/item-definition';
export { loadTestPackages, type LoadedPackages, type LoadSettings } from './loading/load-test-packages';
export type { TemplatePart } from './nodes';
export { readRecordFile } from './records/record-file';
export { field } from './schema/field';
export { readTextFile } from './text/read-file';
export { createVariables, type Variables } from './variables/variables';
