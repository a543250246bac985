const element = (id) => document.getElementById(id);
const canvas = element("view"), pen = canvas.getContext("2d");
const backdrop = document.createElement("canvas"), backPen = backdrop.getContext("2d");
const TINTS = { start: "#0173b2", goal: "#029e73", gate: "#de8f05", stop: "#c9bd10", "": "#949494" };
const OPEN = "#7fd0b0", CLOSED = "#b3261e", QUEUE = "#8a5200", MOST_LABELS = 24;
const [WIDTH, HEIGHT] = DATA.size, GAP = 0.06 * Math.max(WIDTH, HEIGHT);
// `x` and `y` are the metres at the middle of the canvas, and `corners` the place of each floor that is shown.
const camera = { x: 0, y: 0, scale: 1, fitted: 1, corners: [], isStale: true };

for (const floor of DATA.floors) {
  for (const key of ["walkable", "walls", "scenery"]) floor[key] = new Path2D(floor[key]);
  for (const area of floor.areas) {
    area.path = new Path2D(area.path);
    area.gates = DATA.gates.filter((gate) => gate.areas.includes(area.name));
  }
}

function fitCamera(chosen) {
  const count = chosen < 0 ? DATA.floors.length : 1, room = count > 1 ? 2 * GAP : 0;
  const layouts = Array.from({ length: count }, (_, index) => {
    const columns = index + 1, rows = Math.ceil(count / columns);
    const width = columns * (WIDTH + GAP), height = rows * (HEIGHT + room) + GAP;
    return { columns, rows, width, height, scale: Math.min(canvas.width / width, canvas.height / height) };
  });
  const { columns, rows, width, height, scale } = layouts.reduce((best, each) => (each.scale > best.scale ? each : best));
  camera.corners = DATA.floors.map((_, index) => {
    const place = DATA.floors.length - 1 - index;  // the highest floor comes first
    if (chosen >= 0) return index === chosen ? [0, 0] : null;
    return [(place % columns) * (WIDTH + GAP), (rows - 1 - Math.floor(place / columns)) * (HEIGHT + room)];
  });
  Object.assign(camera, { x: (width - GAP) / 2, y: (height - GAP) / 2, scale, fitted: scale, isStale: true });
}

const across = (x) => canvas.width / 2 + (x - camera.x) * camera.scale;
const down = (y) => canvas.height / 2 - (y - camera.y) * camera.scale;

function eachFloor(context, draw) {
  DATA.floors.forEach((floor, index) => {
    const corner = camera.corners[index];
    if (!corner) return;
    context.setTransform(camera.scale, 0, 0, -camera.scale, across(corner[0]), down(corner[1]));
    context.lineWidth = devicePixelRatio / camera.scale;
    draw(floor, corner);
    context.resetTransform();
  });
}

function paint(context, path, fill, stroke) {
  if (fill) { context.fillStyle = fill; context.fill(path, "evenodd"); }
  if (stroke) { context.strokeStyle = stroke; context.stroke(path); }
}

function treads([bottom, top]) {
  const path = new Path2D(), count = Math.max(2, Math.round(Math.hypot(top[0][0] - bottom[0][0], top[0][1] - bottom[0][1]) / 0.3));
  for (let tread = 0; tread <= count; tread++) {
    const [start, end] = [0, 1].map((side) => bottom[side].map((low, axis) => low + (top[side][axis] - low) * tread / count));
    path.moveTo(...start);
    path.lineTo(...end);
  }
  return path;
}

// Inside the canvas, and only where there is no label yet.
function write(context, text, x, y, taken) {
  const half = context.measureText(text).width / 2 + 3, line = 13 * devicePixelRatio;
  if (x < 0 || x > canvas.width) return;
  x = Math.min(Math.max(x, half), canvas.width - half);
  if (taken.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < line)) return;
  taken.push({ x, y, half });
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
}

function drawLabels(context) {
  const unit = devicePixelRatio, taken = [];
  Object.assign(context, { font: `${12 * unit}px system-ui`, textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(context, { fillStyle: "#333", strokeStyle: "#fffc", lineWidth: 3 * unit });
  DATA.floors.forEach((floor, index) => {
    const corner = camera.corners[index], named = floor.areas.filter((area) => area.role || floor.areas.length < 12);
    if (!corner) return;
    write(context, floor.name, across(corner[0] + WIDTH / 2), down(corner[1] + HEIGHT) - 9 * unit, taken);
    for (const { name, at } of named.length > MOST_LABELS ? named.filter((area) => area.role === "goal") : named) {
      write(context, name, across(corner[0] + at[0]), down(corner[1] + at[1]), taken);
    }
  });
  const most = 120 * unit / camera.scale, power = 10 ** Math.floor(Math.log10(most));
  const metres = power * [5, 2, 1].find((digit) => digit * power <= most);
  context.fillRect(10 * unit, canvas.height - 10 * unit, metres * camera.scale, 2 * unit);
  write(context, `${+metres.toPrecision(2)} m`, 10 * unit + metres * camera.scale / 2, canvas.height - 19 * unit, []);
}

function drawSite() {
  Object.assign(backdrop, { width: canvas.width, height: canvas.height });
  backPen.fillStyle = "#e4e4e4";
  backPen.fillRect(0, 0, canvas.width, canvas.height);
  eachFloor(backPen, (floor) => {
    paint(backPen, floor.scenery, "#cfcfcf");
    paint(backPen, floor.walkable, "#fff");
    for (const area of floor.areas) paint(backPen, area.path, area.filled && TINTS[area.role] + "1f", TINTS[area.role] + "88");
    for (const stair of floor.stairs) paint(backPen, treads(stair), null, "#bbb");
    backPen.lineWidth *= Math.min(1, Math.max(camera.scale / 6, 0.4));
    paint(backPen, floor.walls, null, "#222");
  });
  drawLabels(backPen);
  camera.isStale = false;
}

function drawPeople(time, colouring) {
  const ramp = DATA.ramps[colouring], colours = ramp ? ramp.colours : DATA.palette, places = colours.map(() => []);
  const radius = Math.max(DATA.radius * camera.scale, 1.1 * devicePixelRatio);
  const families = new Path2D(), wheelchairs = new Path2D();
  let before = {};
  eachPerson(time, (x, y, floor, group, speed, density, person) => {
    const corner = camera.corners[floor];
    if (!corner) return;
    const left = across(corner[0] + x), top = down(corner[1] + y), value = colouring === "speed" ? speed : density;
    if (left < -radius || top < -radius || left > canvas.width + radius || top > canvas.height + radius) return;
    const family = crowd.family[person];
    if (family === before.family && floor === before.floor && Math.hypot(left - before.left, top - before.top) < 4 * camera.scale) {
      families.moveTo(before.left, before.top);
      families.lineTo(left, top);
    }
    if (family === crowd.family[person + 1]) before = { family, floor, left, top };
    if (crowd.wheelchair[person]) {
      const outer = Math.max(WHEELCHAIR_RADIUS * camera.scale, 2.5 * devicePixelRatio);
      wheelchairs.moveTo(left + outer, top);
      wheelchairs.arc(left, top, outer, 0, 2 * Math.PI);
    }
    places[ramp ? Math.min(Math.floor(value / ramp.most * colours.length), colours.length - 1) : group % colours.length].push(left, top);
  });
  pen.lineWidth = devicePixelRatio;
  paint(pen, families, null, "#666");
  paint(pen, wheelchairs, "#fff", "#222");
  places.forEach((own, index) => {
    pen.fillStyle = colours[index];
    for (let at = 0; at < own.length; at += 2) {
      if (radius < 1.6 * devicePixelRatio) {  // too small to tell from a circle, and far faster
        pen.fillRect(own[at] - radius, own[at + 1] - radius, 2 * radius, 2 * radius);
      } else {
        pen.beginPath();
        pen.arc(own[at], own[at + 1], radius, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  });
}

// A ring for each bottleneck, with its flow; and one for each crush, which is bold from the moment that it begins.
function drawFindings(time) {
  const unit = devicePixelRatio, taken = [];
  const marks = [
    ...DATA.crushes.map((each) => ({ ...each, radius: 1.13, tint: CLOSED, isBold: time >= each.start, text: `crush from ${Math.round(each.start)} s` })),
    ...DATA.bottlenecks.map((each) => ({ ...each, radius: each.width / 2, tint: QUEUE, text: `${each.flow.toFixed(2)}/s, design ${each.design_flow.toFixed(2)}` })),
  ];
  Object.assign(pen, { font: `${12 * unit}px system-ui`, textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  for (const mark of marks.filter((each) => camera.corners[each.floor])) {
    const corner = camera.corners[mark.floor], x = across(corner[0] + mark.x), y = down(corner[1] + mark.y);
    const radius = Math.max(mark.radius * camera.scale, 4 * unit);
    Object.assign(pen, { strokeStyle: mark.tint, lineWidth: (mark.isBold ? 3 : 1.2) * unit });
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.stroke();
    Object.assign(pen, { fillStyle: mark.tint, strokeStyle: "#fffd", lineWidth: 3 * unit });
    write(pen, mark.text, x, y - radius - 8 * unit, taken);
  }
}

function draw(time, colouring) {
  if (!canvas.width || !canvas.height) return;
  if (camera.isStale) drawSite();
  pen.drawImage(backdrop, 0, 0);
  eachFloor(pen, (floor) => {
    pen.lineWidth *= 2;
    for (const area of floor.areas.filter((each) => each.gates.length)) {
      const tint = area.gates.every((gate) => isOpen(gate, time)) ? OPEN : CLOSED;
      paint(pen, area.path, area.filled && tint + "bb", tint);
    }
    for (const each of floor.arrows) paint(pen, arrow(each), null, DEVICE);
  });
  drawPeople(time, colouring);
  drawLifts(time);
  drawFindings(time);
}

