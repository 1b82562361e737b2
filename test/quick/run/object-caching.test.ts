import { stepsWithoutObjectCache } from '../../../src/run/object-caching';
import { compilerCacheKey, openCompilerCache } from '../../../src/store/compiler-caches';
import { Store } from '../../../src/store/store';
import { tempFolder } from '../../support/workspace';

const step = (folder, needs = [], phase = 'build') => ({ phase, needs, source: { project: { folder } } });

test('a first build fills the object cache only of a project that is asked for, and compiled once', () => {
  const store = new Store(tempFolder());
  const [library, arm, x86] = [step('/library'), step('/tool'), step('/tool')];
  const app = step('/app', [library]);
  const steps = [library, app, step('/app', [app], 'package'), arm, x86];
  expect([...stepsWithoutObjectCache(steps, store)]).toEqual([library, arm, x86]);

  for (const folder of ['/library', '/tool']) openCompilerCache(store, compilerCacheKey(folder));
  expect(stepsWithoutObjectCache(steps, store).size).toBe(0);
});
