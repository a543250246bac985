const DEVICE = "#5b3a9e", WHEELCHAIR_RADIUS = 0.375;

function arrow([x, y, east, north]) {
  const path = new Path2D(), point = (along, aside) => [x + along * east - aside * north, y + along * north + aside * east];
  path.moveTo(...point(-0.45, 0));
  path.lineTo(...point(0.45, 0));
  path.moveTo(...point(0.15, 0.2));
  path.lineTo(...point(0.45, 0));
  path.lineTo(...point(0.15, -0.2));
  return path;
}

// Each landing is a square. The one that is nearest to the car is filled, and says how many are in it.
function drawLifts(time) {
  const unit = devicePixelRatio, first = frameAt(time) * DATA.lifts.length, taken = [];
  DATA.lifts.forEach((name, lift) => {
    const stops = DATA.floors.flatMap((floor, index) => (floor.lifts[name] ? [[index, ...floor.lifts[name]]] : []));
    const apart = (stop) => Math.abs(stop[3] - crowd.level[first + lift] / 10);
    const nearest = stops.reduce((best, stop) => (apart(stop) < apart(best) ? stop : best), stops[0]);
    for (const stop of stops.filter(([floor]) => camera.corners[floor])) {
      const corner = camera.corners[stop[0]], x = across(corner[0] + stop[1]), y = down(corner[1] + stop[2]);
      const half = Math.max(0.5 * camera.scale, 7 * unit), isHere = stop === nearest;
      Object.assign(pen, { fillStyle: DEVICE + (apart(stop) < 0.1 ? "ff" : "99"), strokeStyle: DEVICE, lineWidth: 1.5 * unit });
      pen.strokeRect(x - half, y - half, 2 * half, 2 * half);
      if (isHere) pen.fillRect(x - half, y - half, 2 * half, 2 * half);
      Object.assign(pen, { font: `${11 * unit}px system-ui`, textAlign: "center", textBaseline: "middle", fillStyle: "#fff" });
      if (isHere) pen.fillText(crowd.load[first + lift], x, y);
      Object.assign(pen, { fillStyle: DEVICE, strokeStyle: "#fffd", lineWidth: 3 * unit });
      write(pen, name, x, y - half - 7 * unit, taken);
    }
  });
}

// As "12 at gates, 3 at lifts".
function queuesAt(time) {
  const sums = new Map(), first = frameAt(time) * DATA.queues.length;
  DATA.kinds.forEach((kind, gate) => sums.set(kind, (sums.get(kind) ?? 0) + crowd.queue[first + gate]));
  return [...sums].map(([kind, people]) => `${people.toLocaleString("en")} at ${kind}s`).join(", ");
}
