// The recording's samples. packing.py describes a chunk. Only those on the screen are decoded.
const DATA = JSON.parse(document.getElementById("data").textContent);

const Signal = (() => {
  const { chunk: CHUNK, order: ORDER, block: BLOCK, largest: LARGEST } = DATA.packing;
  const KEPT_CHUNKS = 32;
  const channels = DATA.labels.length + DATA.hasEcg;
  const stored = document.getElementById("chunks").getElementsByClassName("chunk");
  const decoded = new Map();
  // The last chunk that was read before it had been parsed.
  let awaited = null;

  class Bits {
    constructor(base64) {
      const text = atob(base64);
      this.bytes = new Uint8Array(text.length + 4);
      for (let n = 0; n < text.length; n++) this.bytes[n] = text.charCodeAt(n);
      this.at = 0;
    }

    // At least the next 25 bits, at the top of a word.
    peek() {
      const bytes = this.bytes, n = this.at >> 3;
      if (n + 3 >= bytes.length) throw new RangeError("the chunk is damaged");
      return (bytes[n] << 24 | bytes[n + 1] << 16 | bytes[n + 2] << 8 | bytes[n + 3]) << (this.at & 7);
    }

    read(width) {
      if (width > 24) return this.read(width - 16) << 16 | this.read(16);
      const value = width && this.peek() >>> 32 - width;
      this.at += width;
      return value;
    }

    // Counts the zeros before the next one.
    unary() {
      for (let count = 0; ; count += 24, this.at += 24) {
        const zeros = Math.clz32(this.peek());
        if (zeros < 24) {
          this.at += zeros + 1;
          return count + zeros;
        }
      }
    }
  }

  // Each step is a small function that is called often, which a browser compiles soonest.
  function readBlock(bits, residuals, first) {
    const shift = bits.read(5);
    for (let n = first; n < first + BLOCK; n++) {
      const unsigned = bits.unary() << shift | bits.read(shift);
      residuals[n] = unsigned >>> 1 ^ -(unsigned & 1);
    }
  }

  function predictBlock(weights, differences, first) {
    for (let n = first; n < first + BLOCK; n++) {
      let sum = 0.5;
      for (let k = 0; k < ORDER; k++) sum += weights[k] * differences[n - 1 - k];
      differences[n] += Math.max(-2 * LARGEST, Math.min(Math.floor(sum), 2 * LARGEST));
    }
  }

  function decodeChannel(bits) {
    const gaps = Array.from({ length: bits.read(12) }, () => [bits.read(12), bits.read(12)]);
    let sample = bits.read(32);
    const weights = Float64Array.from({ length: ORDER }, () => (bits.read(16) << 16 >> 16) / 4096);
    const differences = new Int32Array(ORDER + CHUNK), microvolts = new Float32Array(CHUNK), { stepUv } = DATA;
    for (let first = ORDER; first < ORDER + CHUNK; first += BLOCK) {
      readBlock(bits, differences, first);
      predictBlock(weights, differences, first);
    }
    for (let n = 0; n < CHUNK; n++) microvolts[n] = (sample += differences[ORDER + n]) * stepUv;
    for (const [start, stop] of gaps) microvolts.fill(NaN, start, stop);
    return microvolts;
  }

  // Empty if it has not been parsed yet, or is not whole. A whole one ends with a full stop.
  function textOf(number) {
    const text = stored[number] ? stored[number].textContent : "";
    return text.endsWith(".") ? text.slice(0, -1) : "";
  }

  // Null if it has no text, or is damaged.
  function chunk(number) {
    let rows = decoded.get(number);
    if (!rows) {
      const text = textOf(number);
      if (!text) return null;
      try {
        const bits = new Bits(text);
        rows = Array.from({ length: channels }, () => decodeChannel(bits));
      } catch (error) {
        return null;
      }
    }
    decoded.delete(number);
    decoded.set(number, rows);
    if (decoded.size > KEPT_CHUNKS) decoded.delete(decoded.keys().next().value);
    return rows;
  }

  // Every channel in µV. NaN is a gap, or lies outside the recording.
  function read(first, count) {
    const rows = Array.from({ length: channels }, () => new Float64Array(count).fill(NaN));
    const stop = Math.min(first + count, DATA.samples);
    for (let at = Math.max(first, 0); at < stop; at += CHUNK - at % CHUNK) {
      const number = Math.floor(at / CHUNK), own = chunk(number), offset = at % CHUNK;
      if (!own && !textOf(number)) awaited = number;
      if (own) own.forEach((row, n) => rows[n].set(row.subarray(offset, offset + stop - at), at - first));
    }
    return rows;
  }

  function hasArrived(timeS) {
    const sample = Math.min(timeS * DATA.rate, DATA.samples - 1);
    return chunk(Math.floor(sample / CHUNK)) !== null;
  }

  // True once, when the samples that a read lacked have come.
  function hasCaughtUp() {
    if (awaited === null || !textOf(awaited)) return false;
    awaited = null;
    return true;
  }

  return { seconds: DATA.samples / DATA.rate, read, hasArrived, hasCaughtUp };
})();
