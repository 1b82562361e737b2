import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import PQueue from 'p-queue';
import { decompressed } from '../archive/compression';
import { Fault, machineFault, messageOf } from '../diagnostics/diagnostic';
import { downloadFile, type Transfer } from '../http/download';
import { digestOfFile } from '../support/digest';
import { remember } from '../support/memo';
import { shownUrl } from '../support/text';
import { filesOfDeb } from './deb';
import { NETWORK_HINT, UNSIGNED_HINT } from './failures';
import { BASE } from './releases';

const RELEASE = BASE.suite;
const DOWNLOADS_AT_ONCE = 6;
const KEY_FILE = `/usr/share/keyrings/debian-archive-${RELEASE}-stable.gpg`;

/** A package's paragraph in the index. */
type Fields = Record<string, string | undefined>;

/** Each paragraph by its package's name. Few of the 60,000 are ever read. */
function splitIndex(index: string): Map<string, string> {
  return new Map(index.split('\n\n').map((text) => [text.slice('Package: '.length, text.indexOf('\n')), text]));
}

/** As apt words it. */
export function reportFetched(file: string, transfer: Transfer): string {
  transfer.progress(`Get: ${basename(file)} [${statSync(file).size} B]`);
  return file;
}

/** The base release's packages for one CPU. Each is checked against the index, and that against Debian's signature. */
export class DebianArchive {
  #packages = new Map<string, string>();
  readonly #downloads = new Map<string, Promise<string>>();
  #failed?: Promise<string>;
  readonly #queue = new PQueue({ concurrency: DOWNLOADS_AT_ONCE });

  private constructor(
    private readonly mirror: string,
    private readonly scratch: string,
    private readonly transfer: Transfer,
  ) {}

  static async open(mirror: string, architecture: string, scratch: string, transfer: Transfer): Promise<DebianArchive> {
    const archive = new DebianArchive(mirror, scratch, transfer);
    await archive.#readIndex(`main/binary-${architecture}/Packages.xz`).catch((thrown: unknown) => {
      if (thrown instanceof Fault || transfer.signal.aborted || (thrown as NodeJS.ErrnoException).syscall) throw thrown;
      throw archive.#distrust(`an index that cannot be verified (${messageOf(thrown)})`);
    });
    return archive;
  }

  /** Those without which no package can be installed. */
  essential(): string[] {
    return [...this.#packages].flatMap(([name, text]) => (text.includes('\nEssential: yes\n') ? name : []));
  }

  /** The packages with all that they need. Of alternatives, one that is there already is taken, or else the first. */
  withDependencies(names: readonly string[], provided: readonly string[] = []): string[] {
    const found = new Set(names);
    for (const name of found) {
      const { 'Pre-Depends': before, Depends: needs } = this.#fieldsOf(name);
      for (const group of [before, needs].flatMap((list) => list?.split(',') ?? [])) {
        const choices = group.split('|').map((one) => /[^\s:(]+/.exec(one)?.[0] ?? '');
        const first = choices.find((one) => this.#packages.has(one));
        if (first && !choices.some((one) => found.has(one) || provided.includes(one))) found.add(first);
      }
    }
    return [...found];
  }

  /** Returns the file's path. After one failure, those that wait fail alike. */
  download(name: string): Promise<string> {
    const fetch = async (): Promise<string> => {
      const { Filename: path, SHA256: sha256 } = this.#fieldsOf(name);
      if (!path || !sha256) throw this.#distrust(`no package ${name}`);
      return this.#failed ?? this.#fetch(path, `${name}.deb`, sha256);
    };
    return remember(this.#downloads, name, () => {
      const file = this.#queue.add(fetch);
      file.catch(() => void (this.#failed ??= file));
      return file;
    });
  }

  #fieldsOf(name: string): Fields {
    const lines = (this.#packages.get(name) ?? '').matchAll(/^([\w-]+): (.*)/gm);
    return Object.fromEntries([...lines].map(([, field = '', value]) => [field, value]));
  }

  #distrust(what: string): Fault {
    return machineFault('deploy-download', `The mirror ${shownUrl(this.mirror)} has ${what}`, { hint: UNSIGNED_HINT });
  }

  async #fetch(path: string, name: string, sha256?: string): Promise<string> {
    const file = join(this.scratch, name);
    const progress = (): void => undefined;
    await downloadFile(`${this.mirror}/${path}`, file, {
      signal: this.transfer.signal,
      progress,
      keepAlive: true,
    }).catch((thrown: unknown) => {
      throw thrown instanceof Fault && thrown.diagnostics[0]?.hint?.includes('--mirror')
        ? machineFault('deploy-download', thrown.message, { hint: NETWORK_HINT })
        : thrown;
    });
    if (sha256 !== undefined && (await digestOfFile(file)).toString('hex') !== sha256)
      throw this.#distrust(`a ${path} that is not the one that Debian signed`);
    return file;
  }

  async #readIndex(index: string): Promise<void> {
    const openpgp = await import('openpgp');
    const cleartextMessage = readFileSync(await this.#fetch(`dists/${RELEASE}/InRelease`, 'InRelease'), 'utf8');
    const message = await openpgp.readCleartextMessage({ cleartextMessage });
    const release = message.getText();
    if (!release.includes(`\nCodename: ${RELEASE}\n`)) throw new Error('it is that of another release');
    const sha256 = new RegExp(`^ ([\\da-f]{64}) +\\d+ ${index}$`, 'm').exec(release)?.[1] ?? '';
    const indexFile = await this.#fetch(`dists/${RELEASE}/${index}`, 'Packages', sha256);
    reportFetched(indexFile, this.transfer);
    this.#packages = splitIndex(
      Buffer.concat((await decompressed(indexFile).toArray()) as Buffer[]).toString('latin1'),
    );

    for await (const { header, body } of filesOfDeb(await this.download('debian-archive-keyring'))) {
      if (header.name !== `.${KEY_FILE}`) continue;
      const key = await openpgp.readKey({ binaryKey: await buffer(body) });
      if (key.getFingerprint() !== BASE.keyFingerprint) break;
      const { signatures } = await openpgp.verify({ message, verificationKeys: key });
      if (await signatures.find(({ keyID }) => keyID.equals(key.getKeyID()))?.verified) return;
    }
    throw new Error(`it lacks the signature of ${BASE.title}'s release key`);
  }
}
