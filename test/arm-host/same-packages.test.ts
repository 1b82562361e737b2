// tools/as-arm-host.sh has registered qemu for these.
import { readFileSync } from 'node:fs';
import { installScript, logOf, output, unpack, Workspace } from '../support/workspace';

const ON_ARM = { env: { SYNOBUILD_BUILD_MACHINE: 'arm64' } };
const PROGRAM = `#include <iostream>
#include <stdexcept>
int main() { try { throw std::runtime_error("caught"); } catch (std::exception &e) { std::cout << e.what() << "\\n"; } }
`;

async function builtOnBoth(platform, dsm) {
  const workspace = Workspace.withExamples().project('thrower', {
    build: 'uname -m; $CXX $CXXFLAGS main.cpp -o thrower',
    install: installScript('cp thrower /tmp/payload'),
    'main.cpp': PROGRAM,
  });
  const built = async (options, cpu) => {
    const result = await workspace.built(['-p', platform, '-v', dsm, 'myproject', 'thrower'], options);
    expect([logOf(result, 'thrower'), result.packages.length]).toEqual([`${cpu}\n`, 2]);
    const program = unpack(result.packages.find(({ name }) => name === 'thrower').path).path('target/thrower');
    return { program, digests: result.packages.map(({ sha256 }) => sha256) };
  };
  return [await built({}, 'x86_64'), await built(ON_ARM, 'aarch64')];
}

test.each(['x64', '6281'])('an ARM64 base makes the same packages for %s, of C and of C++', async (platform) => {
  const [usual, arm] = await builtOnBoth(platform, '5.0');
  expect(arm.digests).toEqual(usual.digests);
});

// Debian's native GCC has a later patch level than its cross compiler, and names that in each program.
test('for aarch64 it makes the same code', async () => {
  const [usual, arm] = (await builtOnBoth('rtd1296', '6.2')).map(({ program }) => {
    output('objcopy', '-O', 'binary', '-j', '.text', '-j', '.rodata', '-j', '.data', program, `${program}.code`);
    return readFileSync(`${program}.code`);
  });
  expect([usual.length > 100_000, arm.equals(usual)]).toEqual([true, true]);
});
