// tools/as-arm-host.sh has registered qemu for these.
import { installScript, logOf, Workspace } from '../support/workspace';

const ON_ARM = { env: { SYNOBUILD_BUILD_MACHINE: 'arm64' } };
const PROGRAM = `#include <iostream>
#include <stdexcept>
int main() { try { throw std::runtime_error("caught"); } catch (std::exception &e) { std::cout << e.what() << "\\n"; } }
`;

test.each([
  ['x64', '5.0'],
  ['6281', '5.0'],
  ['rtd1296', '6.2'],
])(
  'an ARM64 base makes the same packages for %s on DSM %s, of C and of C++',
  async (platform, dsm) => {
    const workspace = Workspace.withExamples().project('thrower', {
      build: 'uname -m; $CXX $CXXFLAGS main.cpp -o thrower',
      install: installScript('cp thrower /tmp/payload'),
      'main.cpp': PROGRAM,
    });
    const args = ['-p', platform, '-v', dsm, 'myproject', 'thrower'];
    const results = [await workspace.built(args), await workspace.built(args, ON_ARM)];
    const [usual, arm] = results.map(({ packages }) => packages.map(({ sha256 }) => sha256));
    expect(results.map((result) => logOf(result, 'thrower'))).toEqual(['x86_64\n', 'aarch64\n']);
    expect([arm, arm.length]).toEqual([usual, 2]);
  },
  900_000,
);
