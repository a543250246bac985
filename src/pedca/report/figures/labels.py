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
PADDING, FIRST_GAP, GAP_STEP, MARK = 1.2, 5.0, 6.0, 2.0
NEAR_RINGS, FAR_RINGS = 4, 30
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


def _beside(anchor: Floats, half: Floats, gaps: Floats) -> tuple[Floats, Floats]:
    """Return the middles of the places round an anchor, nearest first, and the ends of their leader lines."""
    ends = anchor + gaps[:, None, None] * DIRECTIONS
    return (ends + half * np.clip(3 * DIRECTIONS, -1, 1)).reshape(-1, 2), ends.reshape(-1, 2)


class PlanLabels(Artist):
    """The labels are placed whenever they are drawn, since the panel's size is not known until then."""

    zorder = 10

    def __init__(self, panel: Axes, labels: list[Label]) -> None:
        super().__init__()
        self.panel, self.labels = panel, sorted(labels, key=lambda label: (not label.is_needed, label.shape.area))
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
        anchors, taken, leaders = to_pixels(self.points), np.zeros((0, 4)), []
        marks = np.column_stack([anchors, np.full_like(anchors, MARK * point)])
        is_needed = np.array([label.is_needed for label in self.labels])
        for index, (label, text, anchor) in enumerate(zip(self.labels, self.texts, anchors, strict=True)):
            text.set_visible(True)
            half = text.get_window_extent(renderer).size / 2 + PADDING * point
            gaps = (FIRST_GAP + GAP_STEP * np.arange(FAR_RINGS if label.is_needed else NEAR_RINGS)) * point
            middles, ends = _beside(anchor, half, gaps)
            size = np.ptp(to_pixels(np.reshape(label.shape.bounds, (2, 2))), axis=0)
            if (size > 1.5 * half).all():  # The shape is large enough to be seen under its name.
                middles, ends = np.vstack([anchor, middles]), np.vstack([anchor, ends])
            is_inside = ((middles - half >= frame.min) & (middles + half <= frame.max)).all(axis=1)
            is_free = is_inside & ~_overlaps(middles, half, taken) & frame.padded(1).contains(*anchor)
            middles, ends = middles[is_free], ends[is_free]
            text.set_visible(len(middles) > 0)
            if not len(middles):
                continue
            hides = _overlaps(middles, half, marks[is_needed & (np.arange(len(marks)) != index)])
            crosses = _overlaps(anchor + ALONG_A_LEADER * (ends - anchor), np.zeros(2), taken).any(axis=0)
            drawn = np.concatenate([line[0] + ALONG_A_LEADER[:, 0] * (line[1] - line[0]) for line in leaders] or [[]])
            is_cut = _overlaps(middles, half, np.pad(drawn.reshape(-1, 2), ((0, 0), (0, 2))))
            best = int(np.argmin(2 * hides + crosses + is_cut))
            text.set_position(tuple(middles[best]))
            taken = np.vstack([taken, [*middles[best], *half]])
            if (ends[best] != anchor).any():
                leaders.append(np.array([anchor, ends[best]]))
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
