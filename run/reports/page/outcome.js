// Reads the Outcome of run/reports/outcome.hpp, in the encoding of base/inspection/wire.hpp.

class Reader {
  constructor(buffer) {
    this.buffer = buffer;
    this.view = new DataView(buffer);
    this.offset = 0;
  }

  number() {
    this.offset += 8;
    return Number(this.view.getBigUint64(this.offset - 8, true));
  }

  bytes() {
    const size = this.number();
    this.offset += size;
    return this.buffer.slice(this.offset - size, this.offset);
  }

  text() { return new TextDecoder().decode(this.bytes()); }
  words() { return new Uint32Array(this.bytes()); }
  list(readItem) { return Array.from({length: this.number()}, () => readItem(this)); }
}

const ARRAY_TYPES = {
  u1: Uint8Array, u2: Uint16Array, u4: Uint32Array, u8: BigUint64Array,
  i1: Int8Array, i2: Int16Array, i4: Int32Array, i8: BigInt64Array,
  f2: Uint16Array, f4: Float32Array, f8: Float64Array,
};

function fromHalf(bits) {
  const exponent = bits >> 10 & 31, fraction = bits & 1023, sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

function readSamples(reader) {
  const [width, height, channelCount] = [reader.number(), reader.number(), reader.number()];
  const type = String.fromCharCode(reader.number()) + reader.number();
  const stored = new ARRAY_TYPES[type](reader.bytes());
  const values = type === 'f2' ? Float32Array.from(stored, fromHalf) : stored;
  const at = (x, y, channel) =>
    x < width && y < height && channel < channelCount ? values[(y * width + x) * channelCount + channel] : undefined;
  return {width, height, channelCount, type, values, at};
}

const readWriter = reader => ({
  command: reader.text(), detail: reader.text(), commandBuffer: reader.text(), pipeline: reader.text(),
  labels: reader.list(each => each.text()), effect: reader.number(),
});

const readVerdict = reader => ({
  name: reader.text(),
  fault: reader.text(),
  meaning: {format: reader.text(), channelNames: reader.text(), isFloat: reader.number(), ones: reader.words()},
  got: readSamples(reader),
  expected: readSamples(reader),
  mask: new Uint8Array(reader.bytes()),
  history: {
    writers: reader.list(readWriter), writerOfStep: reader.words(), stepBefore: reader.words(), runs: reader.words(),
  },
  suspects: reader.list(each => ({writer: each.number(), differingCount: each.number(), otherCount: each.number()})),
  whyNoHistory: reader.text(),
});

async function readOutcome(base64) {
  const text = atob(base64);
  const packed = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('deflate'));
  const reader = new Reader(await new Response(stream).arrayBuffer());
  const [command, goldenFolder, fault] = [reader.text(), reader.text(), reader.text()];
  return {command, goldenFolder, fault, verdicts: reader.list(readVerdict)};
}

/** The commands that wrote a pixel of the run's image, the earliest first. */
function writersOf({got, history}, x, y) {
  const writers = [];
  if (x >= got.width || y >= got.height) return writers;
  let run = 0;
  for (let left = y * got.width + x; left >= history.runs[run + 1]; run += 2) left -= history.runs[run + 1];
  for (let step = history.runs[run]; step; step = history.stepBefore[step]) {
    writers.push(history.writers[history.writerOfStep[step]]);
  }
  return writers.reverse();
}
