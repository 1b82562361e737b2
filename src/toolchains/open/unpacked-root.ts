// Unpacks Debian's packages into one root, and records them as dpkg would. dpkg does one at a time, which takes three times as long.
// docker/base/set-up.sh runs their scripts. test/slow/other-bases.test.ts holds the result to a root that apt has installed.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { readTar, treeMembers, writeTar, type TarMember } from '../../archive/tar';
import type { TarEntry } from '../../archive/tar-reader';
import { controlOfDeb, dataOfDeb } from '../../debian/deb';
import { entriesToLayer, type Unpacking } from '../archive-layer';

const DATABASE = 'var/lib/dpkg';
/** Its script moves the files of binutils out of its way. */
const DIVERTING = 'binutils-multiarch';
const UNPACKED_AHEAD = 12;
const LINKS = [
  ...['bin', 'sbin', 'lib', 'lib64'].flatMap((name) => [{ path: `usr/${name}` }, { path: name, link: `usr/${name}` }]),
  { path: 'usr/bin/awk', link: 'gawk' },
];

interface Deb {
  file: string;
  /** The files of its control archive. */
  control: Map<string, Buffer>;
  data: Buffer[];
}

async function readDeb(file: string): Promise<Deb> {
  const [control, data] = await Promise.all([controlOfDeb(file), dataOfDeb(file).toArray() as Promise<Buffer[]>]);
  return { file, control, data };
}

function fieldOf({ control }: Deb, name: string): string | undefined {
  return new RegExp(`^${name}: (.*)`, 'm').exec(String(control.get('control')))?.[1];
}

function fileOf(name: string, content: Buffer | string): TarMember {
  const body = Buffer.from(content);
  return { header: { name, mode: body.toString('latin1', 0, 2) === '#!' ? 0o755 : 0o644 }, body };
}

async function* entriesOf(members: readonly TarMember[]): AsyncGenerator<TarEntry> {
  const stream = new PassThrough();
  const [chunks] = await Promise.all([stream.toArray(), writeTar(members, stream)]);
  yield* readTar(Readable.from(chunks));
}

class Database {
  readonly files = [fileOf(`${DATABASE}/info/format`, '1\n')];
  readonly paragraphs: string[] = [];
  readonly #excluded: RegExp;

  constructor(options: string) {
    const globs = [...options.matchAll(/^path-exclude=(.*)/gm)].map(([, glob = '']) => glob);
    this.#excluded = new RegExp(`^(${globs.join('|').replaceAll('.', '\\.').replaceAll('*', '.*')})$`);
  }

  /** Yields the package's files, and records it. */
  async *add(deb: Deb): AsyncGenerator<TarEntry> {
    const [name = '', { control }] = [fieldOf(deb, 'Package'), deb];
    const settings = new Set(String(control.get('conffiles') ?? '').split('\n'));
    const [paths, hashes] = [[] as string[], [] as string[]];
    for await (const entry of name === DIVERTING ? [] : readTar(Readable.from(deb.data))) {
      const path = entry.header.name.replace(/^\.|\/$/g, '');
      paths.push(path || '/.');
      if (settings.has(path) && entry.header.type === 'file') {
        const content = await buffer(entry.body);
        hashes.push(` ${path} ${createHash('md5').update(content).digest('hex')}\n`);
        yield { ...entry, body: Readable.from([content]) };
      } else if (!this.#excluded.test(path)) yield entry;
    }
    // Only dpkg's own unpacking registers a trigger.
    if (name === DIVERTING || /^interest/m.test(String(control.get('triggers') ?? ''))) {
      this.files.push(fileOf(`var/cache/left-to-dpkg/${name}.deb`, readFileSync(deb.file)));
      return;
    }
    const info = `${DATABASE}/info/${name}${fieldOf(deb, 'Multi-Arch') === 'same' ? `:${fieldOf(deb, 'Architecture')}` : ''}`;
    this.files.push(fileOf(`${info}.list`, `${paths.join('\n')}\n`));
    for (const [kind, content] of control) if (kind !== 'control') this.files.push(fileOf(`${info}.${kind}`, content));
    const conffiles = hashes.length > 0 ? `Conffiles:\n${hashes.join('')}` : '';
    this.paragraphs.push(`${String(control.get('control')).trim()}\nStatus: install ok unpacked\n${conffiles}`);
  }
}

interface Contents {
  /** The packages' files, which may still be on their way. */
  debs: readonly Promise<string>[];
  /** A paragraph for a package that has no files. */
  installed: string;
  sources: string;
  /** dpkg's, which say what is left out. */
  options: string;
}

export function unpackRoot(
  { debs, installed, sources, options }: Contents,
  folder: string,
  unpacking: Unpacking,
): Promise<void> {
  const database = new Database(options);
  async function* entries(): AsyncGenerator<TarEntry> {
    yield* entriesOf(treeMembers(LINKS));
    const [waiting, ahead] = [[...debs], [] as Promise<Deb>[]];
    for (;;) {
      for (const file of waiting.splice(0, UNPACKED_AHEAD - ahead.length)) {
        const deb = file.then(readDeb);
        // It is awaited in its turn.
        deb.catch(() => undefined);
        ahead.push(deb);
      }
      const next = await ahead.shift();
      if (!next) break;
      yield* database.add(next);
    }
    yield* entriesOf([
      ...database.files,
      fileOf(`${DATABASE}/status`, [...database.paragraphs, installed].join('\n')),
      fileOf('etc/apt/sources.list', sources),
    ]);
  }
  return entriesToLayer(entries(), undefined, folder, unpacking);
}
