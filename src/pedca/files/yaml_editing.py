"""Minimal edits of a YAML text, which make it hold other data.

A library that loads and dumps the text would respace and rewrap all of it. This module replaces only what differs, so
comments, order and spelling are kept.
"""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import yaml

from pedca.errors import InputError, KeyPath
from pedca.files.documents import Loader, parse_yaml
from pedca.files.yaml_writing import IsBlock, after_colon, block_entry, flow_text

MOST_PASSES = 200


@dataclass
class TextNode:
    start: int
    end: int
    is_flow: bool = True
    """Scalars and aliases also count as flow style."""
    entries: list["TextEntry"] | None = None
    is_alias: bool = False


class TextEntry(NamedTuple):
    name: str | None
    """An entry of a list has no name."""
    start: int
    """This is the offset of the entry's key or dash, or of its value in a list between brackets."""
    key_end: int
    value: TextNode


class Splice(NamedTuple):
    start: int
    end: int
    text: str
    is_local: bool = False
    """A local splice leaves the surrounding entries where the other splices expect them."""


def is_same(one: Any, other: Any) -> bool:
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(is_same(value, other[key]) for key, value in one.items())
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(is_same, one, other))
    return one is other or flow_text(one) == flow_text(other)


@dataclass
class ParsedText:
    text: str
    aliases: list[tuple[KeyPath, TextNode]] = field(default_factory=list)
    anchors: dict[str, tuple[KeyPath, TextNode]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._lines = [0, *(match.end() for match in re.finditer("[\n\x85\u2028\u2029]", self.text)), len(self.text)]
        self._events: Iterator[Any] = iter(yaml.parse(self.text, Loader))
        self.root = self._node(next(event for event in self._events if isinstance(event, yaml.NodeEvent)), ())

    def _offset(self, mark: Any) -> int:
        return int(self._lines[mark.line] + mark.column)

    def _node(self, event: Any, key: KeyPath) -> TextNode:
        node = self._read_node(event, key)
        if event.anchor and not node.is_alias:
            self.anchors[event.anchor] = (key, node)
        return node

    def aliases_of(self, anchor: str) -> list[TextNode]:
        return [node for _, node in self.aliases if self.text[node.start + 1 : node.end] == anchor]

    def _read_node(self, event: Any, key: KeyPath) -> TextNode:
        start, end = self._offset(event.start_mark), self._offset(event.end_mark)
        if not isinstance(event, yaml.CollectionStartEvent):
            node = TextNode(
                start, start + len(self.text[start:end].rstrip()), is_alias=isinstance(event, yaml.AliasEvent)
            )
            self.aliases += [(key, node)] * node.is_alias
            return node
        entries: list[TextEntry] = []
        while not isinstance(inner := next(self._events), yaml.CollectionEndEvent):
            if isinstance(event, yaml.MappingStartEvent):
                name, value = self._node(inner, key), self._node(next(self._events), (*key, inner.value))
                entries.append(TextEntry(inner.value, name.start, name.end, value))
            else:
                value = self._node(inner, (*key, len(entries)))
                before = self.text[(since := entries[-1].value.end if entries else start) : value.start]
                dash = since + re.sub("#.*", lambda comment: " " * len(comment[0]), before).rfind("-")
                entries.append(TextEntry(None, value.start if event.flow_style else dash, dash + 1, value))
        end = self._offset(inner.end_mark) if event.flow_style else entries[-1].value.end
        return TextNode(start, end, bool(event.flow_style), entries)

    def line_start(self, offset: int) -> int:
        return self.text.rfind("\n", 0, offset) + 1

    def line_end(self, offset: int) -> int:
        return end if (end := self.text.find("\n", offset)) >= 0 else len(self.text)

    def column(self, offset: int) -> int:
        return offset - self.line_start(offset)

    def node_at(self, key: KeyPath) -> TextNode:
        node = self.root
        for part in key:
            node = next(entry.value for at, entry in enumerate(node.entries or ()) if part in (at, entry.name))
        return node


@dataclass(frozen=True)
class TextDifferences:
    parsed: ParsedText
    is_block: IsBlock

    def _replaced(self, parent: TextNode, entry: TextEntry, new: Any, key: KeyPath) -> Splice:
        node, text = entry.value, self.parsed.text
        if parent.is_flow and entry.name is not None and node.start == node.end:
            return Splice(entry.key_end, max(node.end, entry.key_end), f": {flow_text(new)}", True)
        if parent.is_flow:
            return Splice(node.start, node.end, flow_text(new), True)
        colon = entry.key_end if entry.name is None else text.index(":", entry.key_end) + 1
        is_on_one_line = entry.name is None or bool(node.is_flow and node.entries)
        written = f" {flow_text(new)}"
        written = written if is_on_one_line else after_colon(new, key, self.parsed.column(entry.start), self.is_block)
        if "\n" not in written and node.is_flow and node.start < node.end:
            return Splice(node.start, node.end, written[1:], True)
        end = max(node.end, colon)  # A comment on the key's line stays there.
        rest_of_line = text[colon if node.start > self.parsed.line_end(colon) else end : self.parsed.line_end(colon)]
        if "\n" in written:
            return Splice(colon, self.parsed.line_end(end), rest_of_line + written)
        return Splice(colon, self.parsed.line_end(end) if rest_of_line.strip() else end, written + rest_of_line)

    def _removed(self, node: TextNode, at: int) -> Splice:
        entries, parsed = node.entries or [], self.parsed
        entry, is_last = entries[at], at == len(entries) - 1
        line = parsed.line_start(entry.start)
        rest = parsed.text[entry.value.end : parsed.line_end(entry.value.end)]
        if not parsed.text[line : entry.start].strip() and (not node.is_flow or re.match(r"\s*,\s*(#|$)", rest)):
            return Splice(line, parsed.line_end(entry.value.end) + 1, "")
        if is_last:
            return Splice(entries[at - 1].value.end, entry.value.end, "")
        return Splice(entry.start, entries[at + 1].start, "")

    def _added(self, node: TextNode, at: int, value: Any, key: KeyPath) -> Splice:
        entries, parsed = node.entries or [], self.parsed
        if node.is_flow:
            written = flow_text([value] if isinstance(key[-1], int) else {key[-1]: value})[1:-1]
            if at < len(entries):
                return Splice(entries[at].start, entries[at].start, f"{written}, ")
            return Splice(entries[-1].value.end, entries[-1].value.end, f", {written}")
        indent = parsed.column(entries[0].start)
        written = block_entry(value, key, indent, self.is_block)
        if not at:
            return Splice(entries[0].start, entries[0].start, f"{written}\n{' ' * indent}")
        end = parsed.line_end(entries[at - 1].value.end)
        return Splice(end, end, f"\n{' ' * indent}{written}")

    def _of_mapping(self, node: TextNode, old: dict[str, Any], new: dict[str, Any], key: KeyPath) -> Iterator[Splice]:
        entries = node.entries or []
        written = {entry.name for entry in entries}
        added = [name for name in new if name not in written and not (name in old and is_same(old[name], new[name]))]
        gone = [at for at, entry in enumerate(entries) if entry.name not in new and entry.name != "<<"]
        if len(gone) == len(added) == 1 and is_same(old[str(entries[gone[0]].name)], new[added[0]]):
            yield Splice(entries[gone[0]].start, entries[gone[0]].key_end, flow_text(added[0]))
        yield from (self._added(node, len(entries), new[name], (*key, name)) for name in added[:1])
        yield from (self._removed(node, at) for at in gone[:1])
        for entry in entries:
            if entry.name is not None and entry.name in new:
                yield from self._of_entry(node, entry, old[entry.name], new[entry.name], (*key, entry.name))

    def _of_list(self, node: TextNode, old: list[Any], new: list[Any], key: KeyPath) -> Iterator[Splice]:
        if len(old) == len(new):
            for at, entry in enumerate(node.entries or ()):
                yield from self._of_entry(node, entry, old[at], new[at], (*key, at))
            return
        matcher = difflib.SequenceMatcher(None, list(map(flow_text, old)), list(map(flow_text, new)))
        for _, first, last, first_new, last_new in matcher.get_opcodes():
            shared = min(last - first, last_new - first_new)
            if len(old) > len(new) and last - first > shared:
                yield self._removed(node, last - 1)
            elif len(old) < len(new) and last_new - first_new > shared:
                yield self._added(node, last, new[first_new + shared], (*key, last))

    def within(self, node: TextNode, old: Any, new: Any, key: KeyPath) -> Iterator[Splice]:
        return (self._of_mapping if isinstance(old, dict) else self._of_list)(node, old, new, key)

    def _of_entry(self, parent: TextNode, entry: TextEntry, old: Any, new: Any, key: KeyPath) -> Iterator[Splice]:
        if is_same(old, new):
            return
        node, names = entry.value, {child.name for child in entry.value.entries or ()}
        loses_a_merged_key = isinstance(old, dict) and isinstance(new, dict) and old.keys() - new.keys() - names
        if node.entries and new and type(old) is type(new) and not loses_a_merged_key:
            yield from self.within(node, old, new, key)
        else:
            yield self._replaced(parent, entry, new, key)


def _spliced(text: str, splices: list[Splice]) -> str:
    pieces, done = [], 0
    for splice in sorted(splices):
        pieces += [text[done : splice.start], splice.text]
        done = splice.end
    return "".join([*pieces, text[done:]])


def _value_at(data: Any, key: KeyPath) -> Any:
    for part in key[: key.index("<<")] if "<<" in key else key:
        data = data[part]
    return data


def _handed_on(parsed: ParsedText, anchor: str, data: Any) -> list[Splice]:
    """Move an anchor and its value to its first alias, so that the value can change where it was."""
    (key, node), (heir, *others) = parsed.anchors[anchor], parsed.aliases_of(anchor)
    end = node.start + len(f"&{anchor}")
    removal = Splice(node.start, end + 1, "") if parsed.text[end : end + 1] == " " else Splice(node.start - 1, end, "")
    return [removal, Splice(heir.start, heir.end, f"&{anchor} " * bool(others) + flow_text(_value_at(data, key)))]


def _sparing_aliases(parsed: ParsedText, splices: list[Splice], data: Any) -> list[Splice]:
    """Return the splices to make first, so that a change to an anchored value writes out as few aliases as it can."""
    for anchor, (_, node) in parsed.anchors.items():
        touching = [splice for splice in splices if splice.start < node.end and splice.end > node.start]
        if not touching or not (aliases := {(alias.start, alias.end) for alias in parsed.aliases_of(anchor)}):
            continue
        if any(splice.start <= node.start for splice in touching) or aliases - {splice[:2] for splice in splices}:
            return _handed_on(parsed, anchor, data)
        return touching  # Every alias changes too, most likely in the same way.
    return splices


def _rewritten(text: str, data: dict[str, Any], is_block: IsBlock) -> str | None:
    for _ in range(MOST_PASSES):
        try:
            if is_same(old := parse_yaml(text, "")[0], data):
                return text
        except InputError:
            return None
        if not (old and isinstance(old, dict)):
            return None
        parsed, splices = ParsedText(text), list[Splice]()
        for splice in TextDifferences(parsed, is_block).within(parsed.root, old, data, ()):
            if not splice.is_local:  # It changes the layout, so it must be applied alone.
                splices = splices or [splice]
                break
            splices.append(splice)
        text = _spliced(text, _sparing_aliases(parsed, splices, old))
    return None


def _without_aliases(text: str) -> str:
    data, aliases = parse_yaml(text, "")[0], ParsedText(text).aliases
    return _spliced(text, [Splice(node.start, node.end, flow_text(_value_at(data, key))) for key, node in aliases])


def rewritten(text: str, data: dict[str, Any], is_block: IsBlock) -> str:
    """Edit the text, a mapping with plain line ends and no tabs, to hold the data. Raises InputError if it cannot."""
    # Writing out every alias is the last resort, for a layout in which an anchor cannot be moved.
    if (edited := _rewritten(text, data, is_block) or _rewritten(_without_aliases(text), data, is_block)) is None:
        raise InputError("That change cannot be made in the file as it is laid out. Make it in the text.")
    return edited


def moved_under(text: str, holder: KeyPath, names: list[str], under: list[str]) -> str:
    """Move these entries of a mapping, with their comments, under further keys. A mapping in braces is not changed."""
    parsed = ParsedText(text)
    node = parsed.node_at(holder)
    if node.is_flow or parsed.aliases or not (moved := [entry for entry in node.entries or () if entry.name in names]):
        return text
    spans = [(parsed.line_start(entry.start), parsed.line_end(entry.value.end) + 1) for entry in moved]
    lines = [line for start, end in spans for line in text[start:end].rstrip("\n").split("\n")]
    indent = parsed.column(moved[0].start)
    written = "".join(f"{' ' * (indent + 2 * depth)}{flow_text(name)}:\n" for depth, name in enumerate(under))
    written += "".join(f"{'  ' * len(under) * bool(line)}{line}\n" for line in lines)
    return _spliced(text, [Splice(*span, written * (not number)) for number, span in enumerate(spans)])
