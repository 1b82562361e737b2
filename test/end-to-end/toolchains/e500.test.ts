import { installScript, logOf, unpack, Workspace } from '../../support/workspace';
import { runOn } from '../../support/elf';

const QORIQ = ['-p', 'qoriq', '-v', '6.2', 'app'];

test('arithmetic runs on the e500v2, which has no FPU', async () => {
  const source = `volatile double two = 2; volatile float third = 3; volatile long long wide = 1LL << 40;
    void _start(void) {
      register long call __asm__("r0"), status __asm__("r3");
      long result = two * third / 4 * 10 + (double)wide / wide;
      call = 1, status = result;
      __asm__ volatile("sc" : : "r"(call), "r"(status));
    }`;
  const install = installScript('$CC $CFLAGS -nostdlib a.c -lgcc -o /tmp/payload/a');
  const spk = unpack((await new Workspace({ app: { 'a.c': source, install } }).built(QORIQ)).packages[0].path);
  expect(runOn({ abi: 'powerpc-spe', root: '/', cpu: 'e500v2' }, spk.path('target/a')).status).toBe(16);
});

test('-static is refused with the reason', async () => {
  const result = await new Workspace({ app: { 'a.c': 'int main() {}', build: '$CC -static a.c' } }).build(QORIQ);
  expect([result.status, logOf(result, 'app')]).toEqual([1, expect.stringContaining('no static glibc for this CPU')]);
});
