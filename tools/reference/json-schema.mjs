import { createRequire } from 'node:module';
import { loadSource } from '../package/load-source.mjs';

/** That of synobuild.yaml. Each setting also has the `page` of the manual that explains it. */
export async function jsonSchema() {
  // The same copy of the library as the source gets.
  const { toJSONSchema } = createRequire(import.meta.url)('zod');
  const [{ PROVIDERS }, { schemasOf }] = ['src/providers/index.ts', 'src/project/settings.ts'].map(loadSource);
  const schema = loadSource('src/project/settings-schema.ts').settingsSchema(await schemasOf(PROVIDERS));
  const options = { io: 'input', unrepresentable: 'any', target: 'draft-7' };
  return {
    title: 'synobuild.yaml',
    description: 'Settings of a synobuild workspace',
    ...toJSONSchema(schema, options),
  };
}
