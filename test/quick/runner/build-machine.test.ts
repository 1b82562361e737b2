import { buildMachine } from '../../../src/runner/build-machine';
import { tempFolder } from '../../support/workspace';

test.each([
  ['amd64', {}, 'amd64'],
  ['arm64', {}, 'arm64'],
  ['arm64', { DOCKER_HOST: 'unix:///run/engine.sock' }, 'arm64'],
  ['arm64', { DOCKER_HOST: 'ssh://builder.example' }, 'amd64'],
  ['arm64', { DOCKER_HOST: 'ssh://builder.example', SYNOBUILD_BUILD_MACHINE: 'arm64' }, 'arm64'],
  ['arm64', { SYNOBUILD_BUILD_MACHINE: 'amd64' }, 'amd64'],
  ['arm64', { DOCKER_CONTEXT: 'missing' }, 'arm64'],
])('on %s with %j, the base is for %s', (host, env, machine) => {
  expect(buildMachine({ HOME: tempFolder(), ...env }, host)).toBe(machine);
});

test('another CPU is refused', () => {
  expect(() => buildMachine({ SYNOBUILD_BUILD_MACHINE: 'aarch64' })).toThrow('SYNOBUILD_BUILD_MACHINE is "aarch64"');
});
