"""The blocks of seats that a scenario puts on a plan."""

from dataclasses import replace

import numpy as np

from pedca.errors import KeyPath, point_text
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.site_schema import SeatingSettings
from pedca.scenario.written_shapes import in_file_units, place_shape
from pedca.site.frame import Frame
from pedca.site.openings import widths
from pedca.site.plan import Plan, free_space
from pedca.site.seating import COMPASS, NARROWEST_AISLE, SeatBlock, aisles_of, compass_point
from pedca.site.shapes import Shape, ShapeError, polygons

PITCHES, SEAT_WIDTHS = (0.6, 2.0), (0.4, 1.5)  # metres
SHALLOWEST_SEAT, STEEPEST_RAKE = 0.2, 1.0  # metres, and rise over run
ROUNDING = 1e-3  # metres
INTO_A_WALL = 1e-6  # metres. Rounding must leave no crack between a row and a wall that it touches.


def _block(settings: SeatingSettings, frame: Frame) -> SeatBlock:
    place_shape({"box": settings.box}, frame)  # This refuses a box without an area.
    corners = in_file_units(settings.box, frame)
    middle, half = corners.mean(axis=0), np.ptp(corners, axis=0) / 2
    facing = str(settings.facing)
    if facing not in COMPASS:
        toward = (in_file_units(settings.facing, frame)[0] - middle) / half
        if np.abs(toward).max() < 1:
            raise ShapeError("the point that it faces lies inside its box")
        facing = compass_point(toward)
    forward, sideways = np.array(COMPASS[facing]) * half, np.abs(COMPASS[facing][::-1]) * half
    first, last, back = frame.points(middle + np.array([forward - sideways, forward + sideways, -forward - sideways]))
    block = SeatBlock(first, last - first, back - first, settings.rows, settings.seats, 0.0, settings.rise or 0.0)
    return replace(block, seatway=settings.seatway or block.pitch / 2)


def _check_sizes(block: SeatBlock) -> None:
    for count, things, size, extent, (least, most) in (
        (block.rows, "row", block.pitch, "deep", PITCHES),
        (block.seats, "seat", block.width / block.seats, "wide", SEAT_WIDTHS),
    ):
        if not least - ROUNDING <= size <= most + ROUNDING:
            raise ShapeError(
                f"its box is {count * size:.3g} m {extent}, so each {things} of {count} is {size:.2f} m {extent}. It "
                f"should be from {least:g} to {most:g} m. Check box, {things}s and facing"
            )
    if block.seatway > block.pitch - SHALLOWEST_SEAT + ROUNDING:
        raise ShapeError(f"a seatway of {block.seatway:g} m leaves no seats in a row that is {block.pitch:.2f} m deep")
    if block.rise > STEEPEST_RAKE * block.pitch:
        raise ShapeError(f"each row rises {block.rise:g} m in {block.pitch:.2f} m, which is steeper than 45 degrees")


def _check_place(block: SeatBlock, free: Shape, others: dict[str, SeatBlock]) -> None:
    inner = block.outline.buffer(-ROUNDING, join_style="mitre")
    for name, other in others.items():
        if inner.intersects(other.outline):
            point = inner.intersection(other.outline).centroid.coords[0]
            raise ShapeError(f'it overlaps the seating "{name}" at {point_text(point)}', point)
    for part in polygons(inner.difference(free)):
        point = part.point_on_surface().coords[0]
        cause = f"its box lies outside the floor, or on an obstacle, at {point_text(point)}"
        raise ShapeError(f"{cause}. Move it, or split it into smaller blocks", point)


def _check_aisles(keys: list[KeyPath], plan: Plan, diagnostics: Diagnostics) -> None:
    aisles = list(aisles_of(plan.seating, plan.free))
    for key, (name, block) in zip(keys, plan.seating.items(), strict=True):
        beside = [widths(aisle.lines) for aisle in aisles if aisle.block is block]
        if block.rows > 1 and not np.any(np.greater_equal(beside, NARROWEST_AISLE)):
            cause = f'the seating "{name}" has no aisle: its rows end at a wall or another block on both sides.'
            diagnostics.refuse(key, f"{cause} Leave floor beside its box.", block.outline.centroid.coords[0])


def with_seating(plan: Plan, written: dict[KeyPath, SeatingSettings], diagnostics: Diagnostics) -> Plan:
    """Return the plan with each block as an area, and its seats as obstacles."""
    blocks: dict[str, SeatBlock] = {}
    for key, settings in written.items():
        with diagnostics.checking(key, f'the seating "{(name := str(key[-1]))}"'):
            if plan.members_of(name) or name in blocks:
                raise ShapeError("an area or a door has the same name. A block of seats is an area already")
            _check_sizes(block := _block(settings, plan.frame))
            _check_place(block, plan.free, blocks)
            blocks[name] = block
    diagnostics.stop_if_refused()
    seats = [row.buffer(INTO_A_WALL, join_style="mitre") for block in blocks.values() for row in block.seat_rows]
    areas = plan.areas | {name: block.outline for name, block in blocks.items()}
    plan = replace(plan, free=free_space(plan.free, seats), areas=areas, seating=blocks)
    _check_aisles(list(written), plan, diagnostics)
    diagnostics.stop_if_refused()
    return plan
