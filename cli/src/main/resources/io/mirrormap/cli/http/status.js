'use strict';

// Names come from users, so text only ever reaches the page through textContent.

const POLL_MS = 1000;
const WINDOW_MS = 120_000;
const COLOURS = ['#2f7ed8', '#e07b00', '#1a9e77', '#c9549a', '#7a63d1', '#9a8500', '#17a2b8', '#8a8f98'];
const TONES = {live: 'good', up: 'good', down: 'bad'};

const samples = [];
const byId = id => document.getElementById(id);
const count = n => n.toLocaleString('en-US');
const brief = n => n.toLocaleString('en-US', {notation: 'compact', maximumFractionDigits: 1});
const state = word => ({text: word, style: `text ${TONES[word] ?? 'busy'}`});

function bytes(n) {
  const unit = Math.min(4, Math.floor(Math.log2(Math.max(n, 1)) / 10));
  return `${(n / 1024 ** unit).toFixed(unit ? 1 : 0)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][unit]}`;
}

function ago(time, now) {
  if (!time) {
    return 'never';
  }
  const seconds = Math.max(0, Math.round((Date.parse(now) - Date.parse(time)) / 1000));
  if (seconds < 120) {
    return `${seconds} s ago`;
  }
  return seconds < 7200 ? `${Math.round(seconds / 60)} min ago` : `${Math.round(seconds / 3600)} h ago`;
}

function element(tag, text, className = '') {
  return Object.assign(document.createElement(tag), {textContent: text, className});
}

function shape(tag, attributes, text = '') {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.textContent = text;
  return node;
}

// A column is [heading, cell, style]; a cell gives text, a number or {text, style}. An empty table hides its section.
function table(id, rows, columns) {
  const target = byId(id);
  target.parentElement.hidden = rows.length === 0;
  target.replaceChildren();
  target.createTHead().insertRow().append(...columns.map(([heading, , style]) => element('th', heading, style)));
  const body = target.createTBody();
  for (const row of rows) {
    body.insertRow().append(...columns.map(([, cell, style]) => {
      const value = cell(row);
      return element('td', typeof value === 'number' ? count(value) : value.text ?? value, value.style ?? style);
    }));
  }
}

// A series is {name, value}, where value(sample) is undefined if there is no reading.
function plot(id, series) {
  const svg = byId(id).querySelector('svg');
  const {width, height} = svg.getBoundingClientRect();
  const [left, right, top, bottom] = [44, width - 4, 8, height - 20];
  const peak = Math.max(2, ...series.flatMap(line => samples.map(sample => line.value(sample) ?? 0)));
  const magnitude = 10 ** Math.floor(Math.log10(peak));
  const ceiling = [1, 2, 4, 6, 8, 10].map(step => step * magnitude).find(limit => limit >= peak);
  const x = time => right - (samples.at(-1).time - time) / WINDOW_MS * (right - left);
  const y = value => bottom - value / ceiling * (bottom - top);

  svg.setAttribute('viewBox', `0 0 ${width} ${height}`);
  svg.replaceChildren();
  for (const tick of [0, ceiling / 2, ceiling]) {
    svg.append(shape('line', {x1: left, x2: right, y1: y(tick), y2: y(tick)}),
        shape('text', {x: left - 6, y: y(tick) + 4, 'text-anchor': 'end'}, brief(tick)));
  }
  svg.append(shape('text', {x: left, y: height - 4}, '2 min ago'),
      shape('text', {x: right, y: height - 4, 'text-anchor': 'end'}, 'now'));
  byId(id).querySelector('.legend').replaceChildren(...series.map((line, index) => {
    const points = samples.map((sample, i) => line.value(sample) === undefined ? ''
        : `${i && line.value(samples[i - 1]) !== undefined ? 'L' : 'M'}${x(sample.time)} ${y(line.value(sample))}`);
    svg.append(shape('path', {d: points.join(''), stroke: COLOURS[index]}));
    const swatch = element('i', '');
    swatch.style.background = COLOURS[index];
    const item = element('li', `${line.name}: ${count(Math.round(line.value(samples.at(-1)) ?? 0))}`);
    item.prepend(swatch);
    return item;
  }));
}

function record(peers) {
  const sample = {time: performance.now(), lag: new Map(peers?.map(peer => [peer.hostId, peer.lag])), rate: {}};
  const before = samples.at(-1);
  for (const name of peers ? ['sent', 'applied'] : []) {
    sample[name] = peers.reduce((sum, peer) => sum + peer[name], 0);
    // There is no rate across an outage, or a restart that reset the counters.
    if (sample[name] >= before?.[name]) {
      sample.rate[name] = (sample[name] - before[name]) * 1000 / (sample.time - before.time);
    }
  }
  samples.push(sample);
  while (samples[0].time < sample.time - WINDOW_MS) {
    samples.shift();
  }
}

function showHealth(text, tone, problems) {
  Object.assign(byId('health'), {textContent: text, className: tone});
  byId('problems').replaceChildren(...problems.map(problem => element('li', problem)));
}

function showPeers(status) {
  table('peers', status.peers, [
    ['Peer', peer => peer.name, 'text wrap'],
    ['Host', peer => peer.hostId],
    ['State', peer => state(peer.state), 'text'],
    ['Last contact', peer => ago(peer.lastContact, status.time)],
    ['Lag', peer => peer.lag],
    ['Ack latency', peer => `${(peer.acknowledgementLatencyMicros / 1000).toFixed(2)} ms`],
    ['Sent', peer => peer.sent],
    ['Applied', peer => peer.applied],
    ['Ignored', peer => peer.ignored],
    ['Conflicts', peer => peer.conflicts],
    ['Failures', peer => peer.failures],
    ['Repairs', peer => peer.repairs],
  ]);
  // In a large cluster, plot the peers that are furthest behind.
  const behind = [...status.peers].sort((a, b) => b.lag - a.lag).slice(0, COLOURS.length);
  plot('lag', behind.sort((a, b) => a.hostId - b.hostId)
      .map(peer => ({name: peer.name, value: sample => sample.lag.get(peer.hostId)})));
  plot('throughput', ['sent', 'applied'].map(name => ({name, value: sample => sample.rate[name]})));
}

function showPartitions(partitions) {
  byId('revision').textContent = partitions
      ? `revision ${partitions.revision}, ${partitions.unsettledSlots} slots out of sync or moving, `
          + `${partitions.unavailableSlots} unavailable${partitions.migrationPaused ? ', moves paused' : ''}`
      : '';
  table('owners', partitions?.hosts ?? [], [
    ['Owner', host => host.name, 'text wrap'],
    ['Host', host => host.hostId],
    ['State', host => state(host.state), 'text'],
    ['Primary slots', host => host.primaries],
    ['Backup slots', host => host.backups],
  ]);
  table('moves', partitions?.migrations ?? [], [
    ['Map', move => move.map, 'text wrap'],
    ['Slot', move => move.slot],
    ['From host', move => move.source],
    ['To host', move => move.target],
    ['Stage', move => move.stage, 'text'],
    ['Entries copied', move => `${count(move.entriesCopied)} of ${count(move.entries)}`],
  ]);
}

function show(status) {
  const away = status.peers.filter(peer => peer.state === 'down' || peer.state === 'connecting').length;
  document.title = `${status.name} · MirrorMap`;
  byId('name').textContent = status.name;
  byId('identity').textContent = `host ${status.hostId} of cluster ${status.cluster}`;
  if (status.problems.length) {
    showHealth('unhealthy', 'bad', status.problems);
  } else if (status.standby) {
    showHealth('standing by', 'busy', []);
  } else {
    showHealth(away ? `healthy, ${away} of ${status.peers.length} peers away` : 'healthy', away ? 'busy' : 'good', []);
  }
  showPeers(status);
  table('maps', status.maps, [
    ['Map', map => map.name, 'text wrap'],
    ['Entries', map => map.entries],
    ['Tombstones', map => map.tombstones],
    ['Data', map => bytes(map.entryBytes)],
    ['On disk', map => bytes(map.fileBytes)],
    ['Recoveries', map => map.recoveries],
    ['Damaged', map => map.damagedEntries],
    ['File', map => map.file, 'text wrap'],
  ]);
  showPartitions(status.partitions);
}

async function refresh() {
  const response = await fetch('status.json', {signal: AbortSignal.timeout(5 * POLL_MS)}).catch(() => null);
  const status = await response?.json().catch(() => null);
  record(status?.peers);
  document.querySelector('main').classList.toggle('stale', !status?.peers);
  if (status?.peers) {
    show(status);
  } else {
    showHealth('not answering', 'bad', status?.problems ?? ['The node does not answer. These are its last numbers.']);
  }
}

(function poll() {
  refresh().finally(() => setTimeout(poll, POLL_MS));
})();
