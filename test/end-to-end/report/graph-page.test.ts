/* global getComputedStyle */
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from '../../support/browser';
import { diamond, ODD_NAME } from '../../support/diamond';

let browser;
beforeAll(async () => (browser = await launchBrowser()));
afterAll(() => browser.close());

async function open(format) {
  const workspace = diamond();
  const file = workspace.path(`graph.${format}`);
  // Without PATH, so that no Graphviz can be at work.
  writeFileSync(file, (await workspace.run(['graph', '--format', format], { env: { PATH: '' } })).stdout);
  const page = await browser.newPage();
  const events = [];
  page.on('pageerror', (error) => events.push(error.message)).on('request', (request) => events.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  const names = async (selector) => (await page.locator(`.node${selector} text:not(.note)`).allTextContents()).sort();
  return { page, names, events, url: pathToFileURL(file).href };
}

test('the page is one file, in which a click lights up what a project needs and what needs it', async () => {
  const { page, names, events, url } = await open('html');
  await page.locator('.node', { hasText: 'left' }).click();
  expect([await names('.needs'), await names('.needed-by')]).toEqual([['base', 'neon'], ['app']]);
  expect(await names('.dimmed')).toEqual([ODD_NAME, 'notes', 'right']);
  expect(await page.textContent('aside')).toContain('source/left/SynoBuildConf/depends:5 [BuildDependent:armv8]');

  await page.selectOption('#platform', { label: 'avoton' });
  expect(await names('.needs')).toEqual(['base']);
  expect(await page.locator('.edge:not(.absent)', { hasText: 'neon' }).count()).toBe(0);
  await page.keyboard.press('Escape');
  expect(await names('.dimmed')).toEqual([]);
  expect(events).toEqual([url]);
});

test('search finds projects, and their names stay text', async () => {
  const { page, names } = await open('html');
  await page.fill('#search', 'ODD');
  expect(await names('.match')).toEqual([ODD_NAME]);
  await page.press('#search', 'Enter');
  expect(await page.textContent('h2')).toBe(ODD_NAME);
  expect([await names('.needs'), await page.locator('b').count()]).toEqual([['base', 'right'], 0]);
});

test('in the SVG, stages are columns, no boxes overlap, and references are dashed', async () => {
  const { page, names } = await open('svg');
  expect(await names('')).toEqual([ODD_NAME, 'app', 'base', 'left', 'neon', 'notes', 'right']);
  const boxes = {};
  for (const node of await page.locator('.node').all())
    boxes[await node.locator('text').first().textContent()] = await node.locator('rect').boundingBox();
  const column = (name) => Math.round(boxes[name].x + boxes[name].width / 2);
  expect([column('neon'), column('right'), column(ODD_NAME)]).toEqual([column('base'), column('left'), column('app')]);
  expect(column('base') < column('left') && column('left') < column('app')).toBe(true);
  const overlap = (a, b) =>
    a !== b && a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  expect(Object.values(boxes).filter((a) => Object.values(boxes).some((b) => overlap(a, b)))).toEqual([]);
  const dashes = (selector) =>
    page
      .locator(selector)
      .first()
      .evaluate((path) => getComputedStyle(path).strokeDasharray);
  expect([await dashes('.edge.reference path'), await dashes('.edge.build path')]).toEqual(['6px, 4px', 'none']);
});
