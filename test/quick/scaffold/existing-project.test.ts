import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addPackaging } from '../../../src/scaffold/existing-project';
import { tempFolder, writeFiles } from '../../support/workspace';

function packaged(files, options = {}) {
  const folder = join(tempFolder(), 'folder-2.5');
  writeFiles(folder, files);
  const written = addPackaging(folder, options).files.map((file) => file.slice(folder.length + 1));
  return { written, read: (path) => readFileSync(join(folder, path), 'utf8') };
}

test.each([
  [{ 'go.mod': 'module example.com/tools/sync/v2\r\n', 'main.go': 'package main' }, 'sync 2.5', 'build-nas/ .\n'],
  [
    { 'go.mod': 'module sync // ours', 'lib.go': 'package sync', 'cmd/a/a.go': '' },
    'sync 2.5',
    'build-nas/ ./cmd/...\n',
  ],
  [
    { 'Cargo.toml': '[lib]\nname = "x"\n[package]\nversion = "0.3.1-rc1"\nname = "my_tool"' },
    'my_tool 0.3.1',
    'cargo build',
  ],
  [
    { 'Cargo.toml': '[workspace]\nmembers = ["a"]\n[workspace.dependencies.b]\nversion = "9"' },
    'folder-2-5 2.5',
    'cargo build',
  ],
  [
    { 'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.5)\nPROJECT (Tool\n VERSION 1.2 LANGUAGES C)' },
    'Tool 1.2',
    'cmake -B',
  ],
  [
    { 'meson.build': "project('a $b', 'c', meson_version: '0.5', version: '4.0.1')", 'Cargo.toml': '' },
    'a- 4.0.1',
    'meson setup',
  ],
])('%j is packaged as %s', (files, nameAndVersion, command) => {
  const { written, read } = packaged(files);
  expect(/^package="(.*)"\nversion="(.*)-0001"/m.exec(read('INFO.sh')).slice(1).join(' ')).toBe(nameAndVersion);
  expect(read('SynoBuildConf/build')).toContain(command);
  expect(written.filter((path) => !/^(INFO\.sh|\.synobuildignore|SynoBuildConf\/)/.test(path))).toEqual([]);
});

test("the user's files stay as they are", () => {
  expect(packaged({ 'Cargo.toml': '', '.synobuildignore': 'mine' }).read('.synobuildignore')).toBe('mine');
  expect(() => packaged({ 'go.mod': '', 'INFO.sh': 'mine' })).toThrow('INFO.sh is already there');
});

test('--template chooses among manifests, and --service names a program', () => {
  const { read } = packaged({ 'go.mod': 'module a', 'CMakeLists.txt': '' }, { template: 'go', service: 'served' });
  expect(read('SynoBuildConf/build')).toContain('go build');
  expect(read('SynoBuildConf/spk/scripts/start-stop-status')).toContain('/bin/served"');
  expect(() => packaged({ 'go.mod': '' }, { service: 'a; b' })).toThrow('cannot name a program');
  expect(() => packaged({ 'go.mod': '' }, { template: 'rust' })).toThrow('what to lay out');
});
