const byId = (id) => document.getElementById(id);
const { versions, models, answers } = JSON.parse(byId('answers').textContent);
const [modelBox, dsmBox] = [byId('model'), byId('dsm')];

/** People also type "ds 220j", "Synology DS220j" and "DS920plus". */
const plain = (name) =>
  name
    .toLowerCase()
    .replace(/synology|diskstation|rackstation|[\s-]/g, '')
    .replace('plus', '+');
let pickedDsm;

function fileItem(id) {
  const original = byId(`file-${id < 0 ? ~id : id}`);
  const [item, title] = [original.cloneNode(true), document.createElement('b')];
  item.removeAttribute('id');
  title.textContent = `${original.closest('article').querySelector('h3').textContent} ${original.dataset.version}`;
  item.prepend(title);
  if (id < 0) {
    const note = `Only for some builds of DSM ${dsmBox.value}. Control Panel shows yours in Info Center.`;
    item.append(Object.assign(document.createElement('span'), { className: 'mark', textContent: note }));
  }
  return item;
}

function verdictOn(typed, model) {
  if (!typed) return '';
  if (!model) {
    const near = models.filter(({ name }) => plain(name).includes(typed)).map(({ name }) => name);
    const advice = 'If yours is not listed, type its platform, which Synology calls "Package Arch".';
    if (near.length === 0) return `No model of that name is known. ${advice}`;
    return `Did you mean ${near.slice(0, 5).join(', ')}${near.length > 5 ? ' or another' : ''}? ${advice}`;
  }
  const nas = `${model.name} (${model.name === model.platform ? 'any model' : model.platform}) on DSM ${dsmBox.value}`;
  const found = answers[model.answers[dsmBox.value]];
  if (found?.length) return `For the ${nas}:`;
  const others = Object.keys(model.answers).filter((dsm) => answers[model.answers[dsm]].length > 0);
  const lack = found ? `No package fits the ${nas}.` : `The ${model.name} does not run DSM ${dsmBox.value}.`;
  return others.length > 0 ? `${lack} There are files for it on DSM ${others.join(', ')}.` : lack;
}

function show() {
  const typed = plain(modelBox.value);
  const model = [typed, `ds${typed}`].map((word) => models.find(({ name }) => plain(name) === word)).find(Boolean);
  // Until one is picked, the newest that the model runs.
  dsmBox.value = pickedDsm ?? Object.keys(model?.answers ?? {}).at(-1) ?? versions.at(-1);
  byId('verdict').textContent = verdictOn(typed, model);
  byId('found').replaceChildren(...(answers[model?.answers[dsmBox.value]] ?? []).map(fileItem));
}

byId('models').append(...models.map(({ name }) => new Option(name)));
dsmBox.append(...[...versions].reverse().map((dsm) => new Option(dsm)));
modelBox.addEventListener('input', show);
dsmBox.addEventListener('change', () => {
  pickedDsm = dsmBox.value;
  show();
});
modelBox.form.addEventListener('submit', (event) => event.preventDefault());
byId('finder').hidden = false;
show();

if (byId('copy')) {
  byId('copy').hidden = false;
  byId('copy').addEventListener('click', () => {
    // navigator.clipboard exists only on HTTPS.
    getSelection().selectAllChildren(byId('address'));
    if (document.execCommand('copy')) byId('copy').textContent = 'Copied';
  });
}
