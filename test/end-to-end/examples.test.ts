import { spawnSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { compareVersions } from '../../src/support/order';
import { emulate, readElf } from '../support/elf';
import { output, REPOSITORY, statuses, testWithDocker, unpack, Workspace, X64 } from '../support/workspace';

const ABIS = {
  aarch64: { machine: 'AArch64', bits: 64, endian: 'little', has: [], says: '(ARMv8)' },
  armv5: { machine: 'ARM', bits: 32, endian: 'little', has: [/soft-float ABI/, /Tag_CPU_arch: v5TE/], says: '(ARMv5)' },
  armv7: {
    machine: 'ARM',
    bits: 32,
    endian: 'little',
    has: [/hard-float ABI/, /Tag_ABI_VFP_args: VFP/, /Tag_CPU_arch: v7/],
    says: '(ARMv7, hard float)',
  },
  'armv7-soft': {
    machine: 'ARM',
    bits: 32,
    endian: 'little',
    has: [/soft-float ABI/, /Tag_CPU_arch: v7/],
    says: '(ARMv7, soft float)',
  },
  i686: { machine: 'Intel 80386', bits: 32, endian: 'little', has: [], says: 'on i686, up' },
  'powerpc-spe': { machine: 'PowerPC', bits: 32, endian: 'big', has: [], says: 'on ppc, up' },
  x86_64: { machine: 'Advanced Micro Devices X86-64', bits: 64, endian: 'little', has: [], says: 'on x86_64, up' },
};

const MATRIX = {
  '5.0': [
    ['6281', 'armv5', '2.15', '/lib/ld-linux.so.3'],
    ['armada370', 'armv7', '2.15', '/lib/ld-linux.so.3'],
    ['qoriq', 'powerpc-spe', '2.8', '/lib/ld.so.1'],
    ['x64', 'i686', '2.17', '/lib/ld-linux.so.2'],
  ],
  '6.2': [
    ['6281', 'armv5', '2.15', '/lib/ld-linux.so.3'],
    ['alpine', 'armv7', '2.20', '/lib/ld-linux-armhf.so.3'],
    ['avoton', 'x86_64', '2.20', '/lib64/ld-linux-x86-64.so.2'],
    ['evansport', 'i686', '2.20', '/lib/ld-linux.so.2'],
    ['hi3535', 'armv7-soft', '2.19', '/lib/ld-linux.so.3'],
    ['qoriq', 'powerpc-spe', '2.20', '/lib/ld.so.1'],
    ['rtd1296', 'aarch64', '2.20', '/lib/ld-linux-aarch64.so.1'],
  ],
  '7.2': [
    ['armada38x', 'armv7', '2.36', '/lib/ld-linux-armhf.so.3'],
    ['avoton', 'x86_64', '2.36', '/lib64/ld-linux-x86-64.so.2'],
    ['rtd1619b', 'aarch64', '2.36', '/lib/ld-linux-aarch64.so.1'],
  ],
};

describe.each(Object.entries(MATRIX))('myproject on DSM %s', (dsm, rows) => {
  let result;
  beforeAll(async () => {
    result = await Workspace.withExamples().built([
      '-v',
      dsm,
      '-p',
      rows.map(([platform]) => platform).join(),
      'myproject',
    ]);
  });

  test.each(rows)('%s gets %s code for glibc %s that runs', (platform, abi, glibc, loader) => {
    const spk = unpack(result.packages.find(({ platforms }) => platforms.includes(platform)).path);
    const { has, says, ...header } = ABIS[abi];
    for (const file of ['target/bin/myproject', 'target/lib/libfoo.so.1']) {
      const elf = readElf(spk.path(file));
      expect(elf).toMatchObject(header);
      for (const pattern of has) expect(elf.text).toMatch(pattern);
      expect(elf.text).not.toContain('TEXTREL');
      expect(elf.glibcVersions.length).toBeGreaterThan(0);
      expect(elf.glibcVersions.filter((version) => compareVersions(version, glibc) > 0)).toEqual([]);
    }
    expect(readElf(spk.path('target/bin/myproject')).loader).toBe(loader);
    const said = emulate(platform === 'alpine' ? 'armv7-neon' : abi, spk.path('target/bin/myproject'));
    expect(said).toContain(says);
    expect(said).toMatch(/up 0 days, 00:00:0\d\n$/);

    const builtLibbar = result.steps.some((step) => step.project === 'libbar-1.0' && step.platforms.includes(platform));
    expect(builtLibbar).toBe(/^(arm|aarch)/.test(abi));
  });

  test('the package has what this DSM version asks for', () => {
    const spk = unpack(result.packages[0].path);
    const scripts = [
      'postinst',
      'postuninst',
      'postupgrade',
      'preinst',
      'preuninst',
      'preupgrade',
      'start-stop-status',
    ];
    expect(output('tar', '-tf', result.packages[0].path).trim().split('\n')).toEqual([
      ...['INFO', 'PACKAGE_ICON.PNG', 'PACKAGE_ICON_256.PNG', ...(dsm === '5.0' ? [] : ['conf/', 'conf/privilege'])],
      ...['package.tgz', 'scripts/', ...scripts.map((name) => `scripts/${name}`)],
    ]);
    expect(readFileSync(spk.path('PACKAGE_ICON.PNG')).readUInt32BE(16)).toBe(dsm === '7.2' ? 64 : 72);
    expect(readFileSync(spk.path('package.tgz')).toString('hex', 0, 2)).toBe(dsm === '5.0' ? '1f8b' : 'fd37');
    expect(spk.read('INFO')).toContain(
      { '5.0': 'firmware="5.0-4458"', '6.2': 'os_min_ver="6.2-', '7.2': 'os_min_ver="7.2-' }[dsm],
    );
  });
});

test("myproject's ARM section names exactly the ARM platforms of every DSM version", async () => {
  const workspace = Workspace.withExamples();
  const { platforms } = await workspace.json(['platforms']);
  const versions = [...new Set(platforms.map(({ dsm }) => dsm))];
  const { steps } = await workspace.built(['--dry-run', '-p', 'all', '-v', versions.join(), 'myproject']);
  const withLibbar = steps
    .filter(({ project }) => project === 'libbar-1.0')
    .flatMap(({ dsm, platforms }) => platforms.map((name) => `${dsm} ${name}`));
  expect(withLibbar.sort()).toEqual(
    platforms
      .filter(({ cpu }) => /^(arm|aarch)/.test(cpu))
      .map(({ dsm, platform }) => `${dsm} ${platform}`)
      .sort(),
  );
});

test('the service starts, answers, reports its status and stops', async () => {
  const { packages } = await Workspace.withExamples().built(['-p', 'avoton', 'myproject']);
  const spk = unpack(packages[0].path);
  const probe = createServer().listen(0, '127.0.0.1');
  await new Promise((resolve) => probe.on('listening', resolve));
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  const env = { PATH: process.env.PATH, SYNOPKG_PKGDEST: spk.path('target'), SYNOPKG_PKGPORT: port };
  const control = (action) => spawnSync(spk.path('scripts/start-stop-status'), [action], { env }).status;

  try {
    expect([control('status'), control('start'), control('status')]).toEqual([3, 0, 0]);
    expect(await (await fetch(`http://127.0.0.1:${port}/`)).text()).toMatch(/^myproject 1.0 on x86_64/);
  } finally {
    expect([control('stop'), control('status')]).toEqual([0, 3]);
  }
});

test('checksums has OpenSSL and SQLite within it, lints clean and runs', async () => {
  const workspace = Workspace.withExamples();
  copyFileSync(join(REPOSITORY, 'synobuild.yaml'), workspace.path('synobuild.yaml'));
  const { packages, diagnostics } = await workspace.built(['-p', 'rtd1296', '--lint', 'fail', 'checksums']);
  const { path } = unpack(packages[0].path);
  const run = () => emulate('aarch64', path('target/bin/checksums'), path('seen.db'), path('INFO')).slice(0, 4);
  expect([diagnostics, run(), run()]).toEqual([[], 'new ', 'same']);
});

testWithDocker('the docker runner gives the same bytes as the local one', async () => {
  const results = await Promise.all(
    ['local', 'docker'].map((runner) => Workspace.withExamples(runner).built([...X64, 'myproject'])),
  );
  expect(results.map(({ runner }) => runner)).toEqual(['local', 'docker']);
  expect(Object.values(statuses(results[1]))).toEqual(['built', 'built', 'built']);
  expect(readFileSync(results[1].packages[0].path)).toEqual(readFileSync(results[0].packages[0].path));
});
