"""The checks of `helped_by` that need only the groups' keys."""

from collections.abc import Iterator

from pedca.errors import KeyPath, suggestion
from pedca.scenario.schema import GroupSettings

NOT_FOR_CHARGES = {
    "source": "people who are helped must be on the site from the start. Give start or positions.",
    "repeat": "people who are helped must be on the site from the start, so they cannot repeat.",
    "via": "people who are helped go straight to their goal, so they cannot have via.",
    "together": "people who are helped are taken one at a time, so they cannot be together.",
}
NOT_FOR_HELPERS = ("via", "together", "knows", "follow")


def _problems(name: str, groups: dict[str, GroupSettings]) -> Iterator[tuple[str, str]]:
    group = groups[name]
    if any(other.helped_by and other.helped_by.group == name for other in groups.values()):
        for key in NOT_FOR_HELPERS:
            if getattr(group, key):
                yield key, f"helpers go where they are needed, so they cannot have {key}."
    if group.helped_by is None:
        if group.conveyance and group.conveyance.needs_help:
            yield "population", f"{group.conveyance.noun} cannot move alone. Add helped_by."
        return
    yield from ((key, cause) for key, cause in NOT_FOR_CHARGES.items() if getattr(group, key))
    if (staff := group.helped_by.group) not in groups:
        yield "helped_by", f'there is no group "{staff}" to help it. {suggestion(staff, groups)}'
    elif staff == name:
        yield "helped_by", "it cannot help itself. Put the helpers in a group of their own."
    elif groups[staff].helped_by:
        yield "helped_by", f'its helpers "{staff}" cannot move alone, since they have helped_by too.'


def assistance_problems(names: list[str], groups: list[GroupSettings]) -> Iterator[tuple[KeyPath, str]]:
    by_name = dict(zip(names, groups, strict=True))
    for index, name in enumerate(names if any(group.helped_by or group.conveyance for group in groups) else []):
        for key, cause in _problems(name, by_name):
            yield ("groups", index, key), f'group "{name}": {cause}'
