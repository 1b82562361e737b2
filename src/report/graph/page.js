const data = JSON.parse(document.getElementById('data').textContent);
const [platform, search, fit, details] = ['platform', 'search', 'fit', 'details'].map((id) =>
  document.getElementById(id),
);
const main = document.querySelector('main');
const nodeElements = [...main.querySelectorAll('.node')];
const edgeElements = [...main.querySelectorAll('.edge')];
const MAX_LISTED = 200;
let selected = null;

const holds = (item) => platform.value === '' || item.targets.includes(Number(platform.value));

function element(tag, text, className = '') {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

/** The projects and edges that can be reached from the selected one. A reference leads no further. */
function reach(near, far) {
  const edgesAt = data.nodes.map(() => []);
  for (const edge of data.edges.filter(holds)) edgesAt[edge[near]].push(edge);
  const nodes = new Set();
  const edges = new Set();
  const open = new Set([selected]);
  for (const node of open) {
    for (const edge of edgesAt[node]) {
      const isReference = edge.kind === 'reference';
      if (isReference && near === 'to' && node !== selected) continue;
      nodes.add(edge[far]);
      edges.add(edge);
      if (!isReference || near === 'to') open.add(edge[far]);
    }
  }
  return { nodes, edges, direct: new Map(edgesAt[selected].map((edge) => [edge[far], edge])) };
}

function projectList(nodes, direct = new Map()) {
  const list = element('ul', '');
  for (const node of nodes.slice(0, MAX_LISTED)) {
    const item = list.appendChild(element('li', ''));
    item.appendChild(element('button', data.nodes[node].name)).onclick = () => select(node, true);
    item.append(' ', element('span', data.nodes[node].note, 'quiet'));
    for (const { place, section } of direct.get(node)?.lines.filter(holds) ?? []) {
      item.append(element('small', `${place} [${section.replaceAll(',', ', ')}]`));
    }
  }
  if (nodes.length > MAX_LISTED) list.append(element('li', `and ${nodes.length - MAX_LISTED} more`, 'quiet'));
  if (nodes.length === 0) list.append(element('li', 'Nothing', 'quiet'));
  return list;
}

function relatives(title, className, { nodes, direct }) {
  return [element('h3', `${title} (${nodes.size})`, className), projectList([...nodes], direct)];
}

function matches() {
  const wanted = search.value.trim().toLowerCase();
  const found = (index) => holds(data.nodes[index]) && data.nodes[index].name.toLowerCase().includes(wanted);
  return wanted === '' ? null : [...data.nodes.keys()].filter(found);
}

function markCritical(item, isCritical) {
  if (data.diff) return;
  item.classList.toggle('critical', isCritical);
  item.classList.toggle('plain', !isCritical);
}

function render() {
  if (selected !== null && !holds(data.nodes[selected])) selected = null;
  const [needs, neededBy] = selected === null ? [] : [reach('from', 'to'), reach('to', 'from')];
  const found = matches();
  const matching = new Set(found);
  const critical = data.criticalPaths[platform.value] ?? data.criticalPath;
  const position = new Map(critical.nodes.map((node, index) => [node, index]));

  nodeElements.forEach((item, node) => {
    const lit = {
      selected: node === selected,
      needs: needs?.nodes.has(node),
      'needed-by': neededBy?.nodes.has(node),
      match: matching.has(node),
    };
    for (const [name, on] of Object.entries(lit)) item.classList.toggle(name, Boolean(on));
    item.classList.toggle('dimmed', Boolean(needs ?? found) && !Object.values(lit).some(Boolean));
    item.classList.toggle('absent', !holds(data.nodes[node]));
    markCritical(item, position.has(node));
  });
  edgeElements.forEach((item, index) => {
    const edge = data.edges[index];
    item.classList.toggle('dimmed', needs ? !needs.edges.has(edge) && !neededBy.edges.has(edge) : found !== null);
    item.classList.toggle('absent', !holds(edge));
    markCritical(item, edge.kind !== 'reference' && position.get(edge.from) === position.get(edge.to) + 1);
  });

  if (needs) {
    const lists = [...relatives('Needs', 'needs', needs), ...relatives('Needed by', 'needed-by', neededBy)];
    details.replaceChildren(element('h2', data.nodes[selected].name), ...lists);
  } else if (found) details.replaceChildren(element('h3', `Found (${found.length})`), projectList(found));
  else {
    const help =
      'Click a project to see what it needs and what needs it. The projects of a stage can run side by side.';
    details.replaceChildren(element('div', help, 'quiet'), element('h3', critical.title), projectList(critical.nodes));
  }
}

function select(node, reveal = false) {
  selected = node;
  render();
  if (reveal) nodeElements[node].scrollIntoView({ block: 'center', inline: 'center' });
}

data.targets.forEach((name, index) => platform.add(new Option(name, index)));
nodeElements.forEach((item, node) => {
  item.setAttribute('role', 'button');
  item.tabIndex = 0;
  item.onclick = (event) => {
    event.stopPropagation();
    select(node === selected ? null : node);
  };
  item.onkeydown = (event) => event.key !== 'Enter' || select(node);
});
main.onclick = () => select(null);
platform.onchange = render;
search.oninput = () => select(null);
search.onkeydown = (event) => {
  const first = matches()?.[0];
  if (event.key === 'Enter' && first !== undefined) select(first, true);
};
fit.onchange = () => main.classList.toggle('fit', fit.checked);
fit.checked = main.scrollWidth < 1.6 * main.clientWidth;
fit.onchange();
document.addEventListener('keydown', (event) => event.key === 'Escape' && select(null));
render();
