import { outcomeListing } from '../../../src/report/nas';

test('after a failed start, a log that only repeats another is not shown', () => {
  const logs = [
    { file: '/service.log', text: 'no such library\n' },
    { file: '/package.log', text: '10:00 start\n10:00 no such library\n' },
    { file: '/same.log', text: '10:00 start\n10:00 no such library\n' },
    { file: '/synopkg.log', text: 'start failed\n' },
  ];
  const { text, json } = outcomeListing({ nas: { host: 'nas' }, packages: [], logs, ok: false, diagnostics: [] });
  expect([text.match(/^\/\S+(?=:)/gm), json.logs]).toEqual([['/package.log', '/synopkg.log'], logs]);
});
