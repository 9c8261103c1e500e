import { statSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Container } from 'dockerode';
import { extract, pack, type Headers } from 'tar-fs';
import type { Mount } from '../runtime';
import { ignoreMissing } from './engine-errors';

export async function writeContainerFile(container: Container, target: string, content: string): Promise<void> {
  const archive = pack('.', { entries: [], finalize: false });
  archive.entry({ name: path.posix.join('.', target), mode: 0o755 }, content);
  archive.finalize();
  await container.putArchive(archive, { path: '/' });
}

/** A mount as a copy, which works with an engine on any machine and for a container's user of any id. */
export class MountCopy {
  /** The time of each file as it was sent, in whole seconds as an archive has it. */
  private readonly sentAt = new Map<string, number>();

  constructor(
    private readonly container: Container,
    readonly mount: Mount,
  ) {}

  async copyIn(): Promise<void> {
    const { target, writable } = this.mount;
    const source = await realpath(this.mount.source);
    // Far enough back that any write in the container gives a later time.
    const latest = Math.floor(Date.now() / 1000) - 2;
    const map = (header: Headers): Headers => {
      const inside = header.name.split('/').slice(1).join('/');
      const seconds = Math.min(latest, Math.floor(header.mtime.getTime() / 1000));
      const executable = header.type === 'directory' || (header.mode & 0o111) !== 0;
      const mode = (writable ? 0o666 : 0o444) | (executable ? 0o111 : 0);
      this.sentAt.set(inside, seconds);
      return {
        ...header,
        name: path.posix.join('.', target, inside),
        mode,
        uid: 0,
        gid: 0,
        mtime: new Date(seconds * 1000),
      };
    };
    const archive = pack(path.dirname(source), {
      entries: [path.basename(source)],
      dereference: true,
      strict: false,
      map,
    });
    await this.container.putArchive(archive, { path: '/' });
  }

  /** Only what the container wrote comes back, so that instances which share a mount do not undo each other's work. */
  async copyBack(): Promise<void> {
    const archive = await this.container.getArchive({ path: this.mount.target }).catch(ignoreMissing);
    if (!archive) return;
    const source = await realpath(this.mount.source);
    const unwanted = new WeakSet<Headers>();
    const map = (header: Headers): Headers => {
      const inside = header.name.split('/').slice(1).join('/');
      const existing = statSync(path.join(source, inside), { throwIfNoEntry: false });
      const isNewFolder = header.type === 'directory' && !existing;
      const wasWritten = header.type === 'file' && this.sentAt.get(inside) !== header.mtime.getTime() / 1000;
      if (!isNewFolder && !wasWritten) unwanted.add(header);
      header.name = path.join(path.basename(source), inside);
      header.mode = existing?.mode ?? (header.mode & 0o755) | 0o600;
      return header;
    };
    const ignore = (_name: string, header?: Headers): boolean => !header || unwanted.has(header);
    const options = { map, ignore, chown: false };
    await pipeline(archive, extract(path.dirname(source), options));
  }
}
