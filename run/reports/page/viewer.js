// Four canvases that show one place of an image at one zoom.

/** A canvas with a pixel for each pixel. `colourOf` gives red, green and blue from 0 to 255. */
function paint(width, height, colourOf) {
  const canvas = Object.assign(document.createElement('canvas'), {width: width || 1, height: height || 1});
  const image = new ImageData(canvas.width, canvas.height);
  for (let y = 0, offset = 0; y < height; ++y) {
    for (let x = 0; x < width; ++x, offset += 4) {
      for (let channel = 0; channel < 3; ++channel) image.data[offset + channel] = colourOf(x, y, channel);
      image.data[offset + 3] = 255;
    }
  }
  canvas.getContext('2d').putImageData(image, 0, 0);
  return canvas;
}

/** Gives the brightness of a sample. `shown` has the channel for red, green and blue, each of which may be missing. */
function shading({meaning, got, expected}, shown, stretches) {
  const valueOf = (samples, x, y, channel) => Number(samples.at(x, y, channel)) / (meaning.ones[channel] || 255);
  let [low, high] = stretches ? [Infinity, -Infinity] : [0, 1];
  for (const samples of stretches ? [got, expected] : []) {
    for (let pixel = 0; pixel < samples.width * samples.height; ++pixel) {
      for (const channel of shown) {
        const value = valueOf(samples, pixel % samples.width, Math.floor(pixel / samples.width), channel);
        if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
      }
    }
  }
  const scale = 255 / (high - low || 1);
  return (samples, x, y, colour) => (valueOf(samples, x, y, shown[colour]) - low) * scale || 0;
}

class Viewer {
  /** `canvases` are expected, got, difference and both. */
  constructor(canvases, onSelect, onZoom) {
    Object.assign(this, {canvases, onSelect, onZoom, pictures: null, selected: null, wipe: 0.5});
    for (const canvas of Object.values(canvases)) this.listen(canvas);
    new ResizeObserver(() => this.draw()).observe(canvases.got);
  }

  show(verdict, shown, stretches) {
    const {got, expected, mask} = verdict;
    const shade = shading(verdict, shown, stretches);
    const pictureOf = samples => paint(samples.width, samples.height, (...place) => shade(samples, ...place));
    const [width, height] = [Math.max(got.width, expected.width), Math.max(got.height, expected.height)];
    const grey = (x, y) => [0, 1, 2].reduce((sum, colour) => sum + Math.min(shade(expected, x, y, colour), 255), 0) / 6;
    const difference = (x, y, colour) => mask[y * width + x] !== 0 ? (colour === 1 ? 0 : 255) : grey(x, y);
    this.pictures = {expected: pictureOf(expected), got: pictureOf(got), difference: paint(width, height, difference)};
    Object.assign(this, {width, height});
    this.draw();
  }

  fit() {
    const {clientWidth, clientHeight} = this.canvases.got;
    const scale = Math.min(clientWidth / this.width, clientHeight / this.height);
    this.centre = {x: this.width / 2, y: this.height / 2};
    this.zoom(scale >= 1 ? Math.floor(scale) : scale);
  }

  /** `fixed` is the point of the image that stays where it is. */
  zoom(scale, fixed = this.centre) {
    const next = Math.min(Math.max(scale, 1 / 32), 128), ratio = (this.scale ?? next) / next;
    this.centre = {x: fixed.x + (this.centre.x - fixed.x) * ratio, y: fixed.y + (this.centre.y - fixed.y) * ratio};
    this.scale = next;
    this.onZoom(next);
    this.draw();
  }

  /** Brings the pixel into view, if it is not. */
  select(x, y) {
    if (x < 0 || y < 0 || x >= this.width || y >= this.height) return;
    const {clientWidth, clientHeight} = this.canvases.got;
    const isOutside = (offset, size) => (Math.abs(offset) - 0.5) * this.scale > size / 2;
    if (isOutside(x + 0.5 - this.centre.x, clientWidth) || isOutside(y + 0.5 - this.centre.y, clientHeight)) {
      this.centre = {x: x + 0.5, y: y + 0.5};
    }
    this.selected = {x, y};
    this.onSelect(x, y);
    this.draw();
  }

  pointOf(event) {
    const box = event.target.getBoundingClientRect();
    return {
      x: this.centre.x + (event.clientX - box.left - box.width / 2) / this.scale,
      y: this.centre.y + (event.clientY - box.top - box.height / 2) / this.scale,
    };
  }

  listen(canvas) {
    let press = null;
    canvas.addEventListener('pointerdown', event => {
      press = {x: event.clientX, y: event.clientY, centre: this.centre, drags: false};
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener('pointermove', event => {
      if (!press) return;
      const [right, down] = [event.clientX - press.x, event.clientY - press.y];
      press.drags ||= Math.hypot(right, down) > 4;
      if (press.drags) {
        this.centre = {x: press.centre.x - right / this.scale, y: press.centre.y - down / this.scale};
        this.draw();
      }
    });
    canvas.addEventListener('pointerup', event => {
      const {x, y} = this.pointOf(event);
      if (press && !press.drags) this.select(Math.floor(x), Math.floor(y));
      press = null;
    });
    canvas.addEventListener('wheel', event => {
      event.preventDefault();
      this.zoom(this.scale * 2 ** (-Math.sign(event.deltaY) / 2), this.pointOf(event));
    }, {passive: false});
    canvas.addEventListener('keydown', event => {
      const step = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}[event.key];
      if (step && this.selected) {
        event.preventDefault();
        this.select(this.selected.x + step[0], this.selected.y + step[1]);
      }
    });
  }

  draw() {
    if (!this.pictures || !this.centre) return;
    for (const [name, canvas] of Object.entries(this.canvases)) {
      const {clientWidth: width, clientHeight: height} = canvas;
      Object.assign(canvas, {width: width * devicePixelRatio, height: height * devicePixelRatio});
      const context = canvas.getContext('2d');
      context.scale(devicePixelRatio, devicePixelRatio);
      context.imageSmoothingEnabled = this.scale < 1;
      const [left, top] = [width / 2 - this.centre.x * this.scale, height / 2 - this.centre.y * this.scale];
      const put = picture =>
        context.drawImage(picture, left, top, picture.width * this.scale, picture.height * this.scale);
      put(this.pictures[name] ?? this.pictures.expected);
      if (name === 'both') {
        const edge = width * this.wipe;
        context.save();
        context.beginPath();
        context.rect(edge, 0, width, height);
        context.clip();
        context.clearRect(edge, 0, width, height);
        put(this.pictures.got);
        context.restore();
        this.outline(context, edge, -4, 0, height + 8);
      }
      if (this.selected) {
        const [x, y] = [left + this.selected.x * this.scale, top + this.selected.y * this.scale];
        this.outline(context, x - 2, y - 2, this.scale + 4, this.scale + 4);
      }
    }
  }

  /** It shows on any colour. */
  outline(context, ...rectangle) {
    for (const [strokeStyle, lineWidth] of [['black', 3], ['white', 1]]) {
      Object.assign(context, {strokeStyle, lineWidth}).strokeRect(...rectangle);
    }
  }
}
