import path from 'node:path';
import { didYouMean, type Location } from '@creek-system-test/model';
import { quote } from '../nodes';
import { ITEM_KINDS, ITEM_NOUNS, type ItemKind } from './catalog';
import type { PackageFolder } from './discovery';
import { YAML_EXTENSION, yamlFilesBelow } from './folders';
import type { LoadContext } from './load-context';

/** The same for the ways in which systems and people write one path. */
function normalise(name: string): string {
  return path.posix.normalize(name.normalize().replaceAll('\\', '/'));
}

/** The files in a package's inputs/, expectations/ and options/, by the names that suites know them by. */
export class NamedFiles {
  private readonly byKind = new Map<ItemKind, Map<string, string>>();

  constructor(
    { folder, parts }: PackageFolder,
    private readonly context: LoadContext,
  ) {
    for (const kind of ITEM_KINDS) if (parts.has(kind)) this.byKind.set(kind, this.index(path.join(folder, kind)));
  }

  get all(): string[] {
    return [...this.byKind.values()].flatMap((files) => [...files.values()]);
  }

  /** Reports a name that no file has. */
  find(kind: ItemKind, name: string, location: Location): string | undefined {
    const file = this.lookUp(kind, name);
    if (file !== undefined) return file;
    const message = `There is no ${ITEM_NOUNS[kind]} named ${quote(name)} in ${kind}/`;
    this.context.report([{ message, location, hint: this.hintFor(kind, name) }]);
    return undefined;
  }

  private lookUp(kind: ItemKind, name: string): string | undefined {
    const files = this.byKind.get(kind);
    return files?.get(normalise(name)) ?? files?.get(normalise(name).replace(YAML_EXTENSION, ''));
  }

  private index(folder: string): Map<string, string> {
    const files = new Map<string, string>();
    for (const file of yamlFilesBelow(folder, this.context)) {
      const name = normalise(path.relative(folder, file)).replace(YAML_EXTENSION, '');
      const twin = files.get(name);
      if (twin === undefined) files.set(name, file);
      else {
        const message = `Both ${path.basename(twin)} and ${path.basename(file)} have the name ${quote(name)}`;
        this.context.report([
          { message, location: { file, line: 1, column: 1 }, hint: 'Rename or remove one of them.' },
        ]);
      }
    }
    return files;
  }

  private hintFor(kind: ItemKind, name: string): string {
    const elsewhere = ITEM_KINDS.find((other) => this.lookUp(other, name) !== undefined);
    if (elsewhere) return `There is one in ${elsewhere}/.`;
    const names = this.byKind.get(kind)?.keys();
    const bare = normalise(name).replace(YAML_EXTENSION, '');
    if (!names) {
      return `The suite has no folder ${kind}/ beside it. Create ${kind}/${bare}.yml, or write the ${ITEM_NOUNS[kind]} inline.`;
    }
    const known = [...names];
    const moved = known.find((each) => path.posix.basename(each) === path.posix.basename(bare));
    return didYouMean(moved ?? bare, known, kind);
  }
}
