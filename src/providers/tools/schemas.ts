import { lockedPackage } from '../../project/lock-format';
import { about, list, text, type Values } from '../../project/setting-kinds';

const PAGE = 'toolchains.md#more-tools';
const packages = list(text(/^[a-z0-9][\w+.:=~/ ,-]*$/, 'the name of a Debian package')).transform((items) =>
  items.flatMap((item) => item.match(/[a-z0-9][^\s,]*/g) ?? []),
);

export const project = {
  tools: about(packages, 'Debian packages to add to its root', PAGE),
  aptSources: about(list(text(/^deb .+$/, 'a line of sources.list')), 'Lines of sources.list to get those from', PAGE),
  image: about(text(/^[^\p{Cc}]+$/u, 'one line'), "An engine's image, or a tar of a root, in place of the base", PAGE),
};

/** By the project, and then by the tool. */
export const lock = { tools: lockedPackage };

export type Own = Values<typeof project>;
