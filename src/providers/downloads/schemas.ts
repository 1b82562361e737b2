import { posix } from 'node:path';
import * as z from 'zod';
import { about, sha256, type Values } from '../../project/setting-kinds';

const download = z
  .strictObject({
    url: z.url({ protocol: /^https?$/, error: 'expected an http or https address' }).describe('Where it comes from'),
    sha256: about(sha256, 'Its hash. Without it the build stops, and says what it would be'),
    to: about(z.string(), "Its path in the project's folder"),
  })
  .transform(({ url, sha256, to = '' }) => {
    const isFolder = to === '' || to === '.' || to.endsWith('/');
    return { url, sha256, to: posix.join(to, isFolder ? posix.basename(new URL(url).pathname) : '') };
  })
  .refine(({ to }) => /^(?!\/|\.\.?(\/|$))[^\p{Cc}]*[^/\p{Cc}]$/u.test(to), {
    path: ['to'],
    error: "expected the path of a file in the project's folder",
  });

export const project = {
  downloads: about(z.array(download), 'Files to fetch into its folder', 'libraries.md#downloads'),
};

export type Download = z.output<typeof download>;
export type Own = Values<typeof project>;
