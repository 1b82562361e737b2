import { knownMirror } from '../../../src/debian/mirror';
import { tempFolder, writeFiles } from '../../support/workspace';

afterEach(() => jest.restoreAllMocks());

test.each([
  [
    {
      'sources.list': '# deb http://old.example/debian a main\ndeb [arch=amd64] http://a.example/debian/ bullseye main',
    },
    'http://a.example/debian',
  ],
  [
    { 'sources.list.d/debian.sources': 'URIs: http://a.example/debian-security\n\nURIs: https://a.example/debian\n' },
    'https://a.example/debian',
  ],
  [{ 'mirrors/debian.list': 'http://a.example/debian\n' }, 'http://a.example/debian'],
  [
    {
      'sources.list': 'deb http://a.example/ubuntu noble main',
      'sources.list.d/x.list': 'deb http://x.example/debian a main',
    },
    undefined,
  ],
])('the mirror of a host with %j is %s', (files, mirror) => {
  const folder = tempFolder();
  writeFiles(folder, files);
  jest.replaceProperty(process, 'env', {});
  expect(knownMirror(folder)).toBe(mirror);
});
