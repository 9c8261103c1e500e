import { fileURLToPath, pathToFileURL } from 'node:url';
import { isInstalled, readText, type ProjectFiles } from './project-files';
import type { Script } from './scripts';
import { lineLengthsOf, mappedLines, plainLines, type SourceFile, type SourceLine } from './source-lines';

export interface Place {
  readonly files: ProjectFiles;
  /** Given when the script ran in a container, where paths are not the host's. */
  readonly containerOf?: string;
}

function onHost(url: string, { files }: Place): SourceFile | undefined {
  const file = url.startsWith('file:') ? fileURLToPath(url) : url;
  const text = files.includes(file) ? readText(file) : undefined;
  return text === undefined ? undefined : { file, text };
}

function locate(url: string, place: Place, fits: (text: string) => boolean): SourceFile | undefined {
  if (place.containerOf === undefined) return onHost(url, place);
  if (isInstalled(url)) return undefined;
  const copy = url.startsWith('file:') ? fileURLToPath(url, { windows: false }) : url;
  const original = place.files.originalOf(copy, place.containerOf, fits);
  return original === undefined ? undefined : onHost(original, place);
}

/** The map that a script on the host names, inline or beside it. */
function mapOf({ file, text }: SourceFile): { map: string; url: string } | undefined {
  const reference = [...text.matchAll(/^\/\/# sourceMappingURL=(\S+)/gm)].at(-1)?.[1];
  if (reference === undefined) return undefined;
  const scriptUrl = pathToFileURL(file);
  const inline = /^data:[^,]*;base64,(.*)/.exec(reference)?.[1];
  if (inline !== undefined) return { map: Buffer.from(inline, 'base64').toString(), url: scriptUrl.href };
  const url = new URL(reference, scriptUrl);
  const map = url.protocol === 'file:' ? readText(fileURLToPath(url)) : undefined;
  return map === undefined ? undefined : { map, url: url.href };
}

/** Whether the script's offsets are also this text's. When Node strips types it keeps them, and adds a comment. */
function isWhatRan({ url, length }: Script, text: string): boolean {
  const added = length - text.length;
  const mostAdded = /\.[cm]?ts$/.test(url) ? `\n\n//# sourceURL=${url};`.length : 0;
  return (added >= 0 && added <= mostAdded) || (added === -1 && text.startsWith('\uFEFF'));
}

/** The project's source lines that a script was made from. */
export function linesOf(ran: Script, place: Place): SourceLine[] {
  const { url, loadedMap } = ran;
  const script = locate(url, place, (text) => isWhatRan(ran, text));
  const same = script && isWhatRan(ran, script.text) ? script : undefined;
  // The host's map comes first: its paths are right, and an image need not hold one.
  const hostMap = same && mapOf(same);
  if (same && hostMap) {
    return mappedLines({ ...hostMap, lineLengths: lineLengthsOf(same.text) }, (source) => onHost(source, place));
  }
  if (loadedMap?.data && loadedMap.lineLengths) {
    return mappedLines({ map: loadedMap.data, url, lineLengths: loadedMap.lineLengths }, (source, content) =>
      locate(source, place, (text) => content === undefined || text === content),
    );
  }
  return same ? plainLines(same) : [];
}
