// Fills the page. All text goes in by textContent or as text nodes, so a name can never become markup.

const MAX_WRITERS = 200;
// By records::Effect.
const EFFECTS = [
  'changed it', 'shaded it, and left it as it was', 'cleared it', 'copied it here',
  'had the image bound for writing, and may have written it',
];
const VERBS = ['Changed', 'Shaded, and did not change,', 'Cleared', 'Copied', 'May have written'];

const byId = id => document.getElementById(id);

function element(tag, content, className = '') {
  const made = Object.assign(document.createElement(tag), {className});
  made.append(...[content].flat());
  return made;
}

function writerItem(writer, ending, lastLine = '') {
  const lines = [
    writer.labels.length ? `Labels: ${writer.labels.join(' > ')}` : '',
    writer.pipeline && `Pipeline: ${writer.pipeline}`,
    writer.commandBuffer && `Command buffer: ${writer.commandBuffer}`,
  ];
  return element('li', [
    element('strong', writer.command), ending,
    ...lines.filter(Boolean).map(line => element('div', line)),
    ...[writer.detail, lastLine].filter(Boolean).map(line => element('div', line, 'hint')),
  ]);
}

function describeValue(samples, value, one) {
  if (value === undefined) return 'none';
  if (samples.type === 'f2' || samples.type === 'f4') {
    // The fewest digits that tell it from its neighbours.
    const texts = [1, 2, 3, 4, 5, 6, 7, 8, 9].map(digits => Number(value.toPrecision(digits)));
    return String(texts.find(text => Math.fround(text) === value) ?? value);
  }
  return one > 1 ? `${value} (${(Number(value) / one).toFixed(one > 255 ? 6 : 3)})` : String(value);
}

function showPixel(x, y) {
  const {meaning, got, expected, mask, whyNoHistory} = current;
  byId('place').textContent = `Pixel (${x}, ${y})` + (mask[y * viewer.width + x] ? ' differs' : '');
  byId('values').replaceChildren(...[...meaning.channelNames].map((name, channel) => {
    const texts = [expected, got].map(each => describeValue(each, each.at(x, y, channel), meaning.ones[channel]));
    const cells = texts.map(text => element('td', text, texts[0] === texts[1] ? '' : 'fault'));
    return element('tr', [element('th', name), ...cells]);
  }));
  const writers = writersOf(current, x, y);
  const skipped = Math.max(writers.length - MAX_WRITERS, 0);
  const note = whyNoHistory || (writers.length === 0 && 'no command that Scoria follows wrote it') ||
               (skipped > 0 && `${skipped} came before these`);
  byId('history-note').textContent = note ? `${note[0].toUpperCase()}${note.slice(1)}.` : '';
  byId('writers').start = skipped + 1;
  byId('writers').replaceChildren(...writers.slice(skipped).map(each => writerItem(each, ` ${EFFECTS[each.effect]}`)));
}

function selectNextDifference() {
  const from = viewer.selected ? viewer.selected.y * viewer.width + viewer.selected.x + 1 : 0;
  const later = current.mask.indexOf(1, from);
  const index = Math.max(later >= 0 ? later : current.mask.indexOf(1), 0);
  viewer.select(index % viewer.width, Math.floor(index / viewer.width));
}

function repaint() {
  viewer.show(current, byId('channels').value.split(',').map(Number), byId('stretch').checked);
}

function showVerdict(verdict, button) {
  current = verdict;
  for (const each of byId('images').querySelectorAll('button')) each.ariaCurrent = String(each === button);
  const {meaning, history, suspects} = verdict;
  const hasPixels = verdict.got.width + verdict.expected.width > 0;
  byId('name').textContent = verdict.name + (meaning.format ? `, ${meaning.format}` : '');
  byId('fault').className = verdict.fault ? 'fault' : '';
  byId('fault').textContent = verdict.fault ? `It ${verdict.fault}.` : 'It matched.';
  byId('main').hidden = false;
  byId('viewer').hidden = byId('details').hidden = !hasPixels;
  if (!hasPixels) return;

  const names = [...meaning.channelNames];
  const alone = names.map((name, channel) => new Option(name, [channel, channel, channel].join()));
  const together = names.length > 1 ? [new Option(names.slice(0, 3).join(''), '0,1,2')] : [];
  byId('channels').replaceChildren(...together, ...alone);
  byId('stretch').checked = names[0] === 'D' || meaning.ones[0] === 0;
  byId('next').disabled = verdict.mask.length === 0;
  byId('suspects-title').hidden = suspects.length === 0;
  byId('suspects').replaceChildren(...suspects.map(({writer, differingCount, otherCount}) => writerItem(
    history.writers[writer], '',
    `${VERBS[history.writers[writer].effect]} ${differingCount} of them, and ${otherCount} other pixels.`)));
  viewer.selected = null;
  repaint();
  viewer.fit();
  selectNextDifference();
}

function showOutcome({command, goldenFolder, fault, verdicts}) {
  const faulty = verdicts.filter(verdict => verdict.fault);
  const total = `${verdicts.length} image${verdicts.length === 1 ? '' : 's'}`;
  const summary = faulty.length ? `${faulty.length} of ${total} did not match` : fault ? 'The run failed' :
                  verdicts.length ? `${total} matched` : 'No image was compared';
  document.title = byId('summary').textContent = summary;
  byId('run').textContent = `${command}, against ${goldenFolder}`;
  byId('run-fault').textContent = fault;
  for (const verdict of [...faulty, ...verdicts.filter(each => !each.fault)]) {
    const button = element('button', `${verdict.fault ? '✗' : '✓'} ${verdict.name}`, verdict.fault ? 'fault' : '');
    button.addEventListener('click', () => showVerdict(verdict, button));
    byId('images').append(element('li', button));
  }
  byId('images').querySelector('button')?.click();
}

let current = null;
const canvases = Object.fromEntries(['expected', 'got', 'difference', 'both'].map(id => [id, byId(id)]));
const viewer = new Viewer(canvases, showPixel, scale => {
  byId('zoom').value = Math.log2(scale);
  byId('zoom-text').textContent = `${Math.round(scale * 100)}%`;
});

byId('zoom').addEventListener('input', event => {
  const {x, y} = viewer.selected;
  viewer.zoom(2 ** event.target.value, {x: x + 0.5, y: y + 0.5});
});
byId('wipe').addEventListener('input', event => {
  viewer.wipe = event.target.value / 100;
  viewer.draw();
});
byId('fit').addEventListener('click', () => viewer.fit());
byId('next').addEventListener('click', selectNextDifference);
byId('channels').addEventListener('change', repaint);
byId('stretch').addEventListener('change', repaint);

try {
  showOutcome(await readOutcome(byId('data').textContent));
} catch (error) {
  byId('run-fault').textContent = `This report cannot be read. It may be cut short. (${error})`;
}
