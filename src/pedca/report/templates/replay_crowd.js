// The reverse of `_packed` in replay_page.py.
async function unpack(text) {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4, values = new Int32Array(count);
  for (let index = 0, value = 0; index < count; index++) {
    const folded = planes[index] | planes[count + index] << 8 | planes[2 * count + index] << 16 | planes[3 * count + index] << 24;
    values[index] = value += (folded >>> 1) ^ -(folded & 1);
  }
  return values;
}

const crowd = {};
for (const [name, text] of Object.entries(DATA.arrays)) crowd[name] = await unpack(text);

// Calls `visit(x, y, floor, group, speed, density, person)` for everyone who is on the site, between their two nearest frames.
function eachPerson(time, visit) {
  const frame = Math.floor(time / DATA.seconds + 1e-6), share = Math.max(time / DATA.seconds - frame, 0);
  const { x, y, count, firstFrame } = crowd;
  for (let person = 0, first = 0; person < count.length; first += count[person++]) {
    const age = frame - firstFrame[person], isLast = age === count[person] - 1;
    if (age < 0 || age >= count[person]) continue;
    const now = first + age, next = isLast ? now : now + 1, from = isLast && age ? now - 1 : now;
    const speed = Math.hypot(x[next] - x[from], y[next] - y[from]) * DATA.grain / DATA.seconds;
    visit((x[now] + share * (x[next] - x[now])) * DATA.grain, (y[now] + share * (y[next] - y[now])) * DATA.grain,
      crowd.floor[now], crowd.group[person], speed, crowd.density[now] * DATA.densityGrain, person);
  }
}

const frameAt = (time) => Math.min(Math.floor(time / DATA.seconds + 1e-6), crowd.out.length - 1);

function isOpen(gate, time) {
  if (!gate.cycle) return gate.timetable.changes.filter((change) => change <= time + 1e-6).length % 2 === 1;
  const since = time + 1e-6 - gate.cycle.first_opening;
  return since >= 0 && since % gate.cycle.period < gate.cycle.open_for;
}

