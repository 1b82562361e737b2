import { createRequire } from 'node:module';
import { loadSource } from '../package/load-source.mjs';

/** That of synobuild.yaml. Each setting also has the `page` of the manual that explains it. */
export async function jsonSchema() {
  // The same copy of the library as the source gets.
  const { toJSONSchema } = createRequire(import.meta.url)('zod');
  const schema = await loadSource('src/workspace/settings-schema.ts').settingsSchema();
  const options = { io: 'input', unrepresentable: 'any', target: 'draft-7' };
  return {
    title: 'synobuild.yaml',
    description: 'Settings of a synobuild workspace',
    ...toJSONSchema(schema, options),
  };
}
