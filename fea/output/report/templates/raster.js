// A small depth-buffered rasteriser. It needs no WebGL, so the view works on any machine,
// and its buffers give the value under the pointer.

class Raster {
  constructor(width, height) {
    Object.assign(this, { width, height });
    this.image = new ImageData(width, height);
    this.depth = new Float32Array(width * height);
    this.value = new Float32Array(width * height);
    this.light = new Float32Array(width * height);
    this.triangle = new Int32Array(width * height);
  }

  // `screen` holds each vertex's x and y in pixels, and its depth toward the eye in the same unit.
  fill([as, bs, cs], screen, values) {
    const { width, height, depth, value, light, triangle } = this;
    const [x, y, z] = screen, shade = shading([as, bs, cs], screen);
    depth.fill(-Infinity);
    triangle.fill(-1);
    for (let t = 0; t < as.length; t++) {
      const a = as[t], b = bs[t], c = cs[t];
      const bx = x[b] - x[a], by = y[b] - y[a], cx = x[c] - x[a], cy = y[c] - y[a];
      const area = bx * cy - by * cx;
      if (area >= 0) continue;
      const left = Math.max(0, Math.ceil(Math.min(x[a], x[b], x[c]))), right = Math.min(width - 1, Math.max(x[a], x[b], x[c]));
      const top = Math.max(0, Math.ceil(Math.min(y[a], y[b], y[c]))), bottom = Math.min(height - 1, Math.max(y[a], y[b], y[c]));
      for (let row = top; row <= bottom; row++) {
        for (let column = left; column <= right; column++) {
          const px = column - x[a], py = row - y[a];
          const v = (px * cy - py * cx) / area, w = (bx * py - by * px) / area, u = 1 - v - w;
          if (u < -1e-4 || v < -1e-4 || w < -1e-4) continue;
          const pixel = row * width + column, nearness = u * z[a] + v * z[b] + w * z[c];
          if (nearness <= depth[pixel]) continue;
          depth[pixel] = nearness;
          value[pixel] = u * values[a] + v * values[b] + w * values[c];
          light[pixel] = u * shade[a] + v * shade[b] + w * shade[c];
          triangle[pixel] = t;
        }
      }
    }
  }

  paint({ low, high, colours, clippedLow, clippedHigh }) {
    const pixels = this.image.data, last = colours.length - 1, singular = [255, 0, 200];
    pixels.fill(255);
    for (let pixel = 0; pixel < this.value.length; pixel++) {
      if (this.triangle[pixel] < 0) continue;
      const share = (this.value[pixel] - low) / (high - low);
      const clipped = (clippedHigh && share > 1.001) || (clippedLow && share < -0.001);
      const colour = clipped ? singular : colours[Math.max(0, Math.min(last, Math.round(share * last)))];
      for (let k = 0; k < 3; k++) pixels[4 * pixel + k] = colour[k] * this.light[pixel];
    }
  }

  outline([as, bs], [x, y, z]) {
    const { width, height, depth } = this;
    for (let e = 0; e < as.length; e++) {
      const a = as[e], b = bs[e], steps = Math.min(8000, Math.ceil(Math.hypot(x[b] - x[a], y[b] - y[a])) || 1);
      for (let step = 0; step <= steps; step++) {
        const s = step / steps, column = Math.round(x[a] + s * (x[b] - x[a])), row = Math.round(y[a] + s * (y[b] - y[a]));
        const pixel = row * width + column, inside = column >= 0 && column < width && row >= 0 && row < height;
        if (inside && z[a] + s * (z[b] - z[a]) > depth[pixel] - 2.5) this.image.data.fill(45, 4 * pixel, 4 * pixel + 3);
      }
    }
  }
}

// The brightness of each vertex, lit from above the eye's left shoulder.
function shading([as, bs, cs], [x, y, z]) {
  const [nx, ny, nz] = [0, 1, 2].map(() => new Float32Array(x.length));
  for (let t = 0; t < as.length; t++) {
    const a = as[t], b = bs[t], c = cs[t];
    const ux = x[b] - x[a], uy = y[b] - y[a], uz = z[b] - z[a], vx = x[c] - x[a], vy = y[c] - y[a], vz = z[c] - z[a];
    const px = uz * vy - uy * vz, py = ux * vz - uz * vx, pz = uy * vx - ux * vy;
    nx[a] += px; nx[b] += px; nx[c] += px;
    ny[a] += py; ny[b] += py; ny[c] += py;
    nz[a] += pz; nz[b] += pz; nz[c] += pz;
  }
  return nx.map((_, i) => {
    const lit = (-0.29 * nx[i] - 0.49 * ny[i] + 0.82 * nz[i]) / Math.sqrt(nx[i] ** 2 + ny[i] ** 2 + nz[i] ** 2);
    return 0.62 + 0.42 * Math.max(0, lit || 0);
  });
}
