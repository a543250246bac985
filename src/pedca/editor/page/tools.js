// The tools, with their letter keys and icons. An icon is a path in a box of 24 by 24.
const AREA = "Drag a box, or click corners and end with Enter. Backspace takes back a corner.";
const OPENING = "Click on a wall, or drag along it for the width.";
const FLIGHT = "Drag from its foot to its head. It rises to the floor above, or from the floor below if this is the highest.";

/** @typedef {{ label: string, letter: string, makes: string, hint: string, icon: string }} Tool */
/** @type {Record<string, Tool>} */
export const TOOLS = {
  select: { label: "Select", letter: "V", makes: "", icon: "M6 3v16l4-4 3 6 3-1.5-3-6h6z", hint: "Drag a shape or its handles, or the ground to pan. Shift selects several. Double-click an exit of the drawing to change it." },
  exit: { label: "Exit", letter: "E", makes: "opening", icon: "M13 4H5v16h8M10 12h11M17 8l4 4-4 4", hint: `${OPENING} Crowds take their nearest exit.` },
  door: { label: "Door", letter: "D", makes: "opening", icon: "M2 19h4V6a13 13 0 0 1 13 13h3", hint: OPENING },
  crowd: { label: "Crowd", letter: "C", makes: "area", icon: "M9 5a3 3 0 1 0 0 6 3 3 0 0 0 0-6M3 20a6 6 0 0 1 12 0M15 5a3 3 0 0 1 0 6M17 14.5a6 6 0 0 1 4 5.5", hint: `People start here. ${AREA}` },
  wall: { label: "Wall", letter: "W", makes: "line", icon: "M4 20V5h16v4H8v11z", hint: "Drag, or click corners and end with Enter. Backspace takes back a corner, Shift keeps it level, and Alt turns snapping off." },
  obstacle: { label: "Obstacle", letter: "O", makes: "area", icon: "M5 5h14v14H5zM5 12l7-7M5 19 19 5M12 19l7-7", hint: AREA },
  area: { label: "Area", letter: "A", makes: "area", icon: "M4 8V5h4M11 5h2M16 5h4v3M20 11v2M20 16v3h-4M13 19h-2M8 19H4v-3M4 13v-2", hint: `An area serves as a goal, a stop or a gate. ${AREA}` },
  seating: { label: "Seating", letter: "B", makes: "box", icon: "M3 5v5h18V5M9 5v5M15 5v5M3 14v5h18v-5M9 14v5M15 14v5", hint: "Drag a box for a block of seats, and leave floor beside it for an aisle. A crowd fills it." },
  gates: { label: "Gate line", letter: "G", makes: "pair", icon: "M3 6v12h2V6zM11 6v12h2V6zM19 6v12h2V6zM5 12h3M13 12h3", hint: "Drag from wall to wall, or people will walk round it. It gets a lane for each metre." },
  stairwell: { label: "Stairwell", letter: "S", makes: "opening", icon: "M4 4h16v16H4zM12 9v11M4 9h16M4 13h16M4 17h16", hint: "Click on the wall that it stands behind. It joins all floors." },
  flight: { label: "Flight", letter: "F", makes: "pair", icon: "M3 20h4v-5h5v-5h5V5h4", hint: FLIGHT },
  escalator: { label: "Escalator", letter: "R", makes: "pair", icon: "M4 20h4L18 9h2a2 2 0 0 0 0-4h-4L6 16H4a2 2 0 0 0 0 4", hint: FLIGHT },
  lift: { label: "Lift", letter: "L", makes: "point", icon: "M5 3h14v18H5zM9 10l3-3 3 3M9 14l3 3 3-3", hint: "Click where its door is. It stops at all floors that reach that point." },
  line: { label: "Measuring line", letter: "M", makes: "pair", icon: "M12 3v3M12 9v6M12 18v3M4 12h16M17 9l3 3-3 3", hint: "People who cross it are counted. Drag, or click both ends." },
  cleared: { label: "Clear walls", letter: "X", makes: "area", icon: "M9 19l-5-5L14 4l7 7-8 8zM8 10l7 7M9 19h12", hint: `This turns the drawing's walls into floor. ${AREA}` },
  outline: { label: "Floor outline", letter: "U", makes: "area", icon: "M4 4h9v7h7v9H4z", hint: `This replaces the outline of the floor. ${AREA}` },
  scale: { label: "Set scale", letter: "K", makes: "pair", icon: "M2 8h20v8H2zM7 8v4M12 8v4M17 8v4", hint: "Click two points of the picture whose distance you know." },
};

/** @param {string} tool */
export function iconOf(tool) {
  const [icon, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries({ viewBox: "0 0 24 24", class: "icon", "aria-hidden": "true" })) icon.setAttribute(name, value);
  path.setAttribute("d", TOOLS[tool].icon);
  icon.append(path);
  return icon;
}
