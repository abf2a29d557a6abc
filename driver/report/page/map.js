// Draws the data that ../map_page.c writes. Time is a request index.
// The page names a request by its line, as the driver's errors do.
"use strict";

const $ = (id) => document.getElementById(id);
const data = JSON.parse($("data").textContent);

const PARTS = {
  payload: "Payload",
  gaps: "Tags and padding",
  holes: "Holes",
  top: "Unused top",
  later: "Growth after the peak",
};
const SNAPSHOT_ROWS = 48;
const SMALL_LOG = 3; // the colour ramp runs from 2^3 to 2^15 bytes
const LARGE_LOG = 15;

let trace; // the one on show, decoded
let zoomAddress = null; // where the zoom looks; null follows the current request

// ---- Data ----

function decode(raw) {
  const pieces = [];
  const points = [];
  for (let i = 0, born = 0, line = 0; i < raw.pieces.length; i += 7) {
    const [wait, life, offset, size, id, lines, extra] = raw.pieces.slice(i, i + 7);
    born += wait;
    line += lines;
    pieces.push({ born, dies: born + life, offset, size, id, line, extra });
  }
  for (let i = 0; i < raw.curves.length; i += 4) {
    const [time, line, live, heap] = raw.curves.slice(i, i + 4);
    points.push({ time, line, live, heap });
  }
  return { ...raw, pieces, points, heap: Math.max(raw.waste.heap, 1) };
}

const liveAt = (time) => trace.pieces.filter((p) => p.born <= time && time < p.dies);
const pointFrom = (time) => trace.points.find((point) => point.time >= time) ?? trace.points.at(-1);
const now = () => Number($("scrubber").value);

// A coarse trace knows the lines of its sampled points only.
function lineAt(time) {
  if (!trace.lines) return pointFrom(time).line - (pointFrom(time).time - time);
  let i = 0;
  while (trace.lines[i + 2] <= time) i += 2;
  return trace.lines[i + 1] + time - trace.lines[i];
}

function requestAt(time) {
  const kind = trace.kinds?.[time];
  const born = trace.pieces.find((p) => p.born === time);
  const ended = trace.pieces.find((p) => p.dies === time);
  const text = !kind || !(born ?? ended) ? "" : born ? `${kind} ${born.id} ${born.size}` : `${kind} ${ended.id}${kind === "r" ? " 0" : ""}`;
  return { name: `line ${lineAt(time)}${text && ` (${text})`}`, piece: born ?? ended };
}

function rasterCell(column, row) {
  const { rows, levels, cells } = trace.raster;
  const level = (i) => cells.charCodeAt(2 * (column * rows + row) + i) - "a".charCodeAt(0);
  return { fill: level(0) / levels, log: level(1) };
}

// ---- Text ----

const whole = (n) => n.toLocaleString("en-US");
const percent = (bytes) => `${((100 * bytes) / trace.heap).toFixed(1)}%`;

function bytes(n) {
  if (n < 1024) return `${Math.round(n)} B`;
  return n < 2 ** 20 ? `${(n / 1024).toFixed(n < 102400 ? 1 : 0)} KiB` : `${(n / 2 ** 20).toFixed(2)} MiB`;
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// ---- Pictures ----

const themeColour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();
const themeRgb = (name) => themeColour(name).match(/\w\w/g).map((hex) => parseInt(hex, 16));

// Most blocks are thinner than a pixel, so each pixel adds up how much of it they cover. A region
// that is nine tenths holes then looks nine tenths empty.
class Coverage {
  constructor(canvas) {
    canvas.width = this.width = Math.max(1, Math.round(canvas.clientWidth * devicePixelRatio));
    canvas.height = this.height = Math.max(1, Math.round(canvas.clientHeight * devicePixelRatio));
    this.context = canvas.getContext("2d");
    // Each entry is the change from the pixel to its left.
    this.fill = new Float64Array((this.width + 2) * this.height);
    this.log = new Float64Array(this.fill.length);
  }

  // Coordinates run from 0 to 1, with y upwards.
  add(left, right, low, high, log, fill = 1) {
    low *= this.height;
    high = Math.min(high, 1) * this.height;
    for (let y = Math.floor(low); y < high; y++) {
      const share = fill * (Math.min(high, y + 1) - Math.max(low, y));
      this.edge(left, y, share, log);
      this.edge(right, y, -share, log);
    }
  }

  edge(position, y, share, log) {
    const x = position * this.width;
    const i = y * (this.width + 2) + Math.floor(x);
    const spill = share * (x % 1);
    this.fill[i] += share - spill;
    this.fill[i + 1] += spill;
    this.log[i] += (share - spill) * log;
    this.log[i + 1] += spill * log;
  }

  // inHeap(x, y) tells free space from what lies above the top of the heap.
  paint(inHeap) {
    const [outside, free, ...ramp] = ["outside", "free", "small", "medium", "large"].map(themeRgb);
    const image = this.context.createImageData(this.width, this.height);
    for (let y = 0; y < this.height; y++) {
      for (let x = 0, fill = 0, log = 0; x < this.width; x++) {
        fill += this.fill[y * (this.width + 2) + x];
        log += this.log[y * (this.width + 2) + x];
        const cover = fill < 1e-6 ? 0 : Math.min(fill, 1);
        const tone = cover && (2 * (log / fill - SMALL_LOG)) / (LARGE_LOG - SMALL_LOG);
        const step = tone < 1 ? 0 : 1;
        const along = Math.min(Math.max(tone - step, 0), 1);
        const ground = inHeap(x, y) ? free : outside;
        const pixel = 4 * ((this.height - 1 - y) * this.width + x);
        for (let c = 0; c < 3; c++) {
          const ink = ramp[step][c] + along * (ramp[step + 1][c] - ramp[step][c]);
          image.data[pixel + c] = ground[c] + cover * (ink - ground[c]);
        }
        image.data[pixel + 3] = 255;
      }
    }
    this.context.putImageData(image, 0, 0);
  }
}

function drawCurve({ context, width, height }, key, dash) {
  context.beginPath();
  for (const point of trace.points) {
    context.lineTo(((point.time + 0.5) / trace.requests) * width, (1 - point[key] / trace.heap) * (height - 2) + 1);
  }
  context.setLineDash(dash.map((length) => length * devicePixelRatio));
  for (const [colour, thickness] of [["page", 3.5], ["text", 1.5]]) {
    context.strokeStyle = themeColour(colour);
    context.lineWidth = thickness * devicePixelRatio;
    context.stroke();
  }
}

function drawHistory() {
  const picture = new Coverage($("history"));
  const { requests, heap, raster } = trace;
  if (raster) {
    for (let x = 0; x < raster.columns; x++) {
      for (let y = 0; y < raster.rows; y++) {
        const { fill, log } = rasterCell(x, y);
        picture.add(x / raster.columns, (x + 1) / raster.columns, y / raster.rows, (y + 1) / raster.rows, log, fill);
      }
    }
  } else {
    for (const p of trace.pieces) {
      picture.add(p.born / requests, p.dies / requests, p.offset / heap, (p.offset + p.size) / heap, Math.log2(p.size));
    }
  }
  const tops = Array.from({ length: picture.width }, (_, x) => pointFrom(Math.floor((x / picture.width) * requests)).heap);
  picture.paint((x, y) => (y / picture.height) * heap < tops[x]);
  drawCurve(picture, "heap", []);
  drawCurve(picture, "live", [6, 4]);
}

// The heap at one moment, wrapped into rows like text, with the lowest addresses at the bottom.
function drawSnapshot(time, live) {
  const picture = new Coverage($("snapshot"));
  const rowBytes = trace.heap / SNAPSHOT_ROWS;
  const add = (offset, size, log, fill) => {
    const [start, end] = [offset / rowBytes, (offset + size) / rowBytes];
    for (let row = Math.floor(start); row < end; row++) {
      picture.add(Math.max(start - row, 0), Math.min(end - row, 1), row / SNAPSHOT_ROWS, (row + 0.85) / SNAPSHOT_ROWS, log, fill);
    }
  };
  if (trace.raster) {
    const { columns, rows } = trace.raster;
    for (let y = 0; y < rows; y++) {
      const { fill, log } = rasterCell(Math.floor((time / trace.requests) * columns), y);
      add((y * trace.heap) / rows, trace.heap / rows, log, fill);
    }
  } else {
    for (const p of live) add(p.offset, p.size, Math.log2(p.size), 1);
  }
  const top = pointFrom(time).heap;
  picture.paint((x, y) => {
    const row = (y / picture.height) * SNAPSHOT_ROWS;
    return row % 1 < 0.85 && (Math.floor(row) + x / picture.width) * rowBytes < top;
  });
}

function showMoment() {
  const time = now();
  const live = liveAt(time);
  const point = pointFrom(time);
  const total = trace.raster ? `about ${bytes(point.live)}` : bytes(live.reduce((sum, p) => sum + p.size, 0));
  $("moment").textContent = `After ${requestAt(time).name}: ${total} live`;
  $("cursor").style.left = `${(100 * (time + 0.5)) / trace.requests}%`;
  drawSnapshot(time, live);
  showZoom();
}

// ---- The page ----

function showWaste() {
  const { waste } = trace;
  $("wasteTitle").textContent = trace.error ? "The heap just before the failure" : "The final heap, divided at the peak of live data";
  $("bar").replaceChildren();
  $("parts").replaceChildren();
  for (const [key, name] of Object.entries(PARTS)) {
    const segment = element("div", key);
    segment.style.flex = `${waste[key] / trace.heap} 0 0`;
    segment.title = name;
    $("bar").append(segment);
    const figure = element("dd", "", `${percent(waste[key])} (${bytes(waste[key])})`);
    $("parts").append(element("div", "", element("dt", "", element("i", key), name), figure));
  }
  $("findings").textContent = `That is at line ${waste.peak_line}. The largest hole then is ${bytes(waste.largest_hole)}. ${waste.growth}`;
}

// Each line leads to the trace and the request that show it.
function showLosses() {
  $("losses").hidden = !data.losses?.length;
  for (const loss of data.losses ?? []) {
    const button = element("button", "", element("strong", "", loss.points.toFixed(1)), loss.title);
    button.type = "button";
    button.addEventListener("click", () => {
      $("trace").selectedIndex = loss.trace_index;
      showTrace();
      if (!trace) return;
      $("scrubber").value = loss.request_index;
      showMoment();
      $("view").scrollIntoView({ block: "nearest" });
    });
    $("ranking").append(element("li", "", button, element("span", "note", loss.message)));
  }
}

function draw() {
  if (!trace) return;
  drawHistory();
  showMoment();
}

function showTrace() {
  const raw = data.traces[$("trace").selectedIndex];
  $("error").hidden = !raw.error;
  $("error").textContent = `This trace failed at line ${raw.line}: ${raw.error}`;
  $("view").hidden = !raw.pieces;
  trace = raw.pieces ? decode(raw) : null;
  zoomAddress = null;
  if (!trace) return;
  const ticks = (label) => [0, 0.5, 1].map((share) => element("span", "", label(share)));
  $("addresses").replaceChildren(...ticks((share) => bytes(share * trace.heap)));
  $("requests").replaceChildren(...ticks((share) => `line ${lineAt(Math.round(share * (trace.requests - 1)))}`));
  $("summary").replaceChildren(
    element("strong", "", `${percent(trace.waste.payload)} utilization`),
    `: ${trace.error ? "" : "at most "}${bytes(trace.waste.payload)} live in a heap of ${bytes(trace.waste.heap)}. Grey is heap with no payload in it.`,
  );
  $("scale").textContent = `Each row is ${bytes(trace.heap / SNAPSHOT_ROWS)}, lowest at the bottom.`;
  $("coarse").hidden = !trace.raster;
  $("coarse").textContent = `This trace is drawn coarsely, and only ${whole(trace.pieces.length)} of its ${whole(trace.pieceCount)} blocks can be pointed at: the largest and longest-lived. A page with fewer traces has more.`;
  $("scrubber").max = trace.requests - 1;
  $("scrubber").value = trace.peak;
  showWaste();
  draw();
}

// Where the pointer is on its canvas, from 0 to 1, with y upwards.
function pointerAt(event) {
  const box = event.target.getBoundingClientRect();
  const within = (share) => Math.min(Math.max(share, 0), 0.999999);
  return { x: within((event.clientX - box.left) / box.width), y: within((box.bottom - event.clientY) / box.height), box };
}

// Names the block nearest to `address`, if it is within `reach` bytes.
function showTip(event, time, address, reach) {
  const distance = (p) => Math.max(p.offset - address, address - (p.offset + p.size), 0);
  const nearest = liveAt(time).reduce((best, p) => (!best || distance(p) < distance(best) ? p : best), null);
  const tip = $("tip");
  tip.hidden = !nearest || distance(nearest) > reach;
  if (tip.hidden) return;
  tip.textContent = `Block ${nearest.id}: ${whole(nearest.size)} bytes\nfrom line ${nearest.line}, at offset ${whole(nearest.offset)}`;
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${event.clientY + 14}px`;
}

function pointAtHistory(event) {
  const { x, y, box } = pointerAt(event);
  const time = Math.floor(x * trace.requests);
  showTip(event, time, y * trace.heap, trace.heap / box.height);
  if (event.buttons) {
    $("scrubber").value = time;
    zoomAddress = y * trace.heap;
    showMoment();
  }
}

function pointAtSnapshot(event) {
  const { x, y, box } = pointerAt(event);
  const rowBytes = trace.heap / SNAPSHOT_ROWS;
  const address = (Math.floor(y * SNAPSHOT_ROWS) + x) * rowBytes;
  showTip(event, now(), address, rowBytes / box.width);
  if (event.buttons) {
    zoomAddress = address;
    showZoom();
  }
}

document.title = $("title").textContent = `Heap map: ${data.allocator} ${data.flags}`.trim();
$("trace").append(...data.traces.map((t) => new Option(t.error ? `${t.name} (failed)` : t.name)));
showLosses();
$("trace").addEventListener("change", showTrace);
$("scrubber").addEventListener("input", showMoment);
$("history").addEventListener("mousemove", pointAtHistory);
$("history").addEventListener("mousedown", pointAtHistory);
$("snapshot").addEventListener("mousemove", pointAtSnapshot);
$("snapshot").addEventListener("mousedown", pointAtSnapshot);
for (const id of ["history", "snapshot"]) $(id).addEventListener("mouseleave", () => ($("tip").hidden = true));
addEventListener("resize", draw);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
