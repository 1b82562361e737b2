import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Catalog } from '../catalog/target';
import { once, remember } from '../support/memo';
import { groupBy } from '../support/order';
import { chooseOffers, modelsNamed, type Versions } from '../package/offers/choose';
import { readIcon, type Icon } from '../package/offers/icons';
import type { Offer } from '../package/offers/offer';
import { scriptJson } from '../report/markup';
import { finderJson, sourcePage } from '../report/source-page/html';
import { isLoopback } from './addresses';
import { answerOf, nasOf, type Question } from './protocol';

export interface Body {
  bytes: Buffer;
  /** For the ETag. */
  tag: string;
}

const CACHED_BYTES = 12 << 20;
/** What an entry costs beside its bytes. */
const OVERHEAD = 1000;

function bodyOf(content: string | Buffer): Body {
  const bytes = Buffer.from(content);
  return { bytes, tag: createHash('sha1').update(bytes).digest('base64url') };
}

/** All that is served for one state of the folders. Bodies are made on first use, and the latest are kept. */
export class Site {
  /** Copies of a file have the same link. */
  readonly byLink: ReadonlyMap<string, Offer[]>;
  readonly #icons = new Map<string, { icon: Icon; holders: Offer[] }>();
  readonly #iconsBeingRead = new Map<string, Promise<Body | undefined>>();
  readonly #models = once(() => modelsNamed(this.packages));
  readonly #finder = once(() => finderJson(this.packages, this.catalog));
  readonly #bodies = new LRUCache<string, Body>({
    maxSize: CACHED_BYTES,
    sizeCalculation: ({ bytes }): number => bytes.length + OVERHEAD,
  });

  constructor(
    readonly packages: readonly Versions[],
    private readonly catalog: Catalog,
    private readonly keyrings: readonly string[] = [],
  ) {
    const offers = packages.flat(2);
    this.byLink = groupBy(offers, ({ link }) => link);
    for (const offer of offers.sort((a, b) => a.size - b.size)) {
      for (const icon of [offer.icons.small, offer.icons.large])
        if (icon) remember(this.#icons, icon.name, () => ({ icon, holders: [] })).holders.push(offer);
    }
  }

  get iconNames(): string[] {
    return [...this.#icons.keys()];
  }

  answer(asked: Question, address: string): Body {
    const question = this.#models().has(asked.model) ? asked : { ...asked, model: '' };
    return remember<string, Body>(this.#bodies, JSON.stringify([question, address]), () => {
      const offers = chooseOffers(this.packages, nasOf(question, this.catalog), question.channel);
      return bodyOf(scriptJson(answerOf(offers, question, address, this.keyrings)));
    });
  }

  /** Without an address, it is the page of an export. */
  page(address?: string): Body {
    const place = address
      ? { address, isLoopback: isLoopback(address), prefix: new URL(address).pathname }
      : { prefix: '' };
    return remember<string, Body>(this.#bodies, `page ${address}`, () =>
      bodyOf(sourcePage(this.packages, this.#finder(), place)),
    );
  }

  async icon(name: string): Promise<Body | undefined> {
    const read = (): Promise<Body | undefined> => this.#readIcon(name).finally(() => this.#iconsBeingRead.delete(name));
    return this.#bodies.get(`icon ${name}`) ?? remember(this.#iconsBeingRead, name, read);
  }

  async #readIcon(name: string): Promise<Body | undefined> {
    const { icon, holders = [] } = this.#icons.get(name) ?? {};
    for (const { path } of holders) {
      // The file may have gone or changed since. Only the bytes that were indexed count.
      const bytes = icon && (await readIcon(path, icon).catch(() => undefined));
      if (bytes) return remember<string, Body>(this.#bodies, `icon ${name}`, () => bodyOf(bytes));
    }
    return undefined;
  }
}
