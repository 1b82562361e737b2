import { stopEngine } from '../../tools/engine/engine.cjs';

export default function tearDown() {
  return stopEngine(process.env.TEST_FOLDER);
}
