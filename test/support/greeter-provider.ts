// A provider that the core has never heard of.
import { about, text } from '../../src/project/setting-kinds';
import { settingsOf } from '../../src/project/settings';
import type { Provider } from '../../src/providers/provider';

export const greeter: Provider = {
  name: 'greeter',
  schemas: async () => ({ project: { greeting: about(text(/^\w+$/, 'one word'), 'What it says') } }),

  refuse({ source, compiler }, { settings }) {
    if (!settingsOf<{ greeting: string }>(settings, source.project.name).greeting || compiler.abi.cpu !== 'armv5')
      return;
    return { code: 'target-refused', message: 'ARMv5 is not greeted', hint: 'Leave this platform out.' };
  },

  provide({ source }, { settings }) {
    const { greeting } = settingsOf<{ greeting: string }>(settings, source.project.name);
    return greeting && { variables: { GREETING: greeting }, files: [{ path: 'opt/greeter/whom', content: 'world' }] };
  },

  explain: ({ output }) => (output.includes('nobody greets') ? ['Add "greeting: hello" to this project.'] : []),
};
