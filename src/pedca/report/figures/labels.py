"""Place all the labels of a plan in one pass, on top, and none over another."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from pedca.arrays import Flags, Floats
from pedca.report.figures.theme import INK, wrapped
from pedca.site.shapes import Shape

# These lengths are in points.
PADDING, FIRST_GAP, GAP_STEP, SMALLEST_MARK, LARGEST_MARK = 0.8, 3.0, 6.0, 1.5, 20.0
NEAR_RINGS, FAR_RINGS = 8, 30
# A place is scored by these costs. It is worse to hide a door than to cross a line, or to stand a little farther off.
HIDDEN_MARK, CROSSED_LABEL, RING = 3.0, 2.0, 0.15
_ANGLES = np.radians([0, 180, 90, 270, *(side + turn for turn in (20, -20, 45, -45, 70, -70) for side in (0, 180))])
DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
ALONG_A_LEADER = np.linspace(0, 1, 12)[:, None, None]


@dataclass(frozen=True)
class Label:
    text: str
    shape: Shape
    is_needed: bool = False
    """A needed label may go far from its shape. Any other is left out if there is no room nearby."""
    tint: str = INK


def _overlaps(middles: Floats, half: Floats, boxes: Floats) -> Flags:
    """Tell which of the places overlap any box. A box has its middle, and then half its width and height."""
    return np.asarray((np.abs(middles[..., None, :] - boxes[:, :2]) < half + boxes[:, 2:]).all(axis=-1).any(axis=-1))


def _places(anchor: Floats, half: Floats, mark: Floats, gaps: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the middles of the places round a mark, the ends of their leader lines, and their costs."""
    to_the_edge = (mark / np.maximum(np.abs(DIRECTIONS), 1e-9)).min(axis=1)
    ends = anchor + (gaps[:, None] + to_the_edge)[..., None] * DIRECTIONS
    # A door in a wall that runs across the plan is named above or below it, clear of that wall.
    is_along_a_wall = (mark[0] > 2 * mark[1]) & (np.abs(DIRECTIONS[:, 0]) > 0.1)
    costs = RING * (np.arange(len(gaps))[:, None] + is_along_a_wall / 2)
    return (ends + half * np.clip(3 * DIRECTIONS, -1, 1)).reshape(-1, 2), ends.reshape(-1, 2), costs.ravel()


class PlanLabels(Artist):
    """The labels are placed whenever they are drawn, since the panel's size is not known until then."""

    zorder = 10

    def __init__(self, panel: Axes, labels: list[Label]) -> None:
        super().__init__()
        self.panel, self.labels = (
            panel,
            sorted(labels, key=lambda label: (not label.is_needed, round(label.shape.area, 1))),
        )
        halo = [withStroke(linewidth=2.5, foreground="white")]
        style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 8, "path_effects": halo}
        self.texts = [Text(text=wrapped(label.text, 24), color=label.tint, **style) for label in self.labels]
        self.leader = Line2D([], [], color="#555555", linewidth=0.5)
        for artist in (*self.texts, self.leader):
            artist.set(figure=panel.figure, transform=IdentityTransform())
        self.points = np.reshape([label.shape.point_on_surface().coords[0] for label in self.labels], (-1, 2))
        self.set_in_layout(False)

    def get_children(self) -> list[Artist]:
        return list(self.texts)

    def _place(self, renderer: Any) -> list[Floats]:
        """Move the texts, hide those without room, and return the leader lines."""
        point, frame, to_pixels = renderer.points_to_pixels(1.0), self.panel.bbox, self.panel.transData.transform
        anchors, taken, on_leaders, leaders = to_pixels(self.points), np.zeros((0, 4)), np.zeros((0, 4)), []
        sizes = np.array([np.ptp(to_pixels(np.reshape(each.shape.bounds, (2, 2))), axis=0) for each in self.labels])
        marks = np.column_stack([anchors, np.clip(sizes / 2, SMALLEST_MARK * point, LARGEST_MARK * point)])
        is_marked = np.array([label.is_needed for label in self.labels]) & (sizes.min(axis=1) < LARGEST_MARK * point)
        for index, (label, text, anchor) in enumerate(zip(self.labels, self.texts, anchors, strict=True)):
            text.set_visible(True)
            half = np.divide(text.get_window_extent(renderer).size, 2) + PADDING * point
            gaps = (FIRST_GAP + GAP_STEP * np.arange(FAR_RINGS if label.is_needed else NEAR_RINGS)) * point
            middles, ends, costs = _places(anchor, half, marks[index, 2:], gaps)
            if (sizes[index] > 2 * half).all() and not is_marked[index]:  # The shape can be seen round its name.
                middles, ends, costs = np.vstack([anchor, middles]), np.vstack([anchor, ends]), np.append(0, costs)
            is_inside = ((middles - half >= frame.min) & (middles + half <= frame.max)).all(axis=1)
            is_free = is_inside & ~_overlaps(middles, half, taken) & frame.padded(1).contains(*anchor)
            middles, ends, costs = middles[is_free], ends[is_free], costs[is_free]
            text.set_visible(len(middles) > 0)
            if not len(middles):
                continue
            lines = anchor + ALONG_A_LEADER * (ends - anchor)
            costs += HIDDEN_MARK * _overlaps(middles, half, marks[is_marked & (np.arange(len(marks)) != index)])
            costs += CROSSED_LABEL * _overlaps(lines, np.zeros(2), taken).any(axis=0)
            best = int(np.argmin(costs + CROSSED_LABEL * _overlaps(middles, half, on_leaders)))
            text.set_position(tuple(middles[best]))
            taken = np.vstack([taken, [*middles[best], *half]])
            if (ends[best] != anchor).any():
                leaders.append(lines[[0, -1], best])
                on_leaders = np.vstack([on_leaders, np.pad(lines[:, best], ((0, 0), (0, 2)))])
        return leaders

    @allow_rasterization
    def draw(self, renderer: Any) -> None:
        if not (self.get_visible() and self.labels):
            return
        for line in self._place(renderer):
            self.leader.set_data(*line.T)
            self.leader.draw(renderer)
        for text in self.texts:
            text.draw(renderer)
