"""Reading a game from one file or two. Every option is obeyed or refused, and every choice that a
refusal offers has been tried."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from solvers.bimatrix.game import Game
from solvers.core.any_game import AnyGame, File
from solvers.core.errors import Choice, InvalidInput, quoted
from solvers.core.frames import is_frame
from solvers.core.limits import DEFAULT_LIMITS, Limits
from solvers.core.validation import validated
from solvers.formats.assembly import assemble
from solvers.formats.contents import Contents
from solvers.formats.decoding.text import measure
from solvers.formats.options import NO_OPTIONS, ReadOptions, labels_option
from solvers.formats.recognition import read_contents, read_data_frame

Reader = Callable[[ReadOptions], Contents]
_ALWAYS_OBEYED = {"symmetric", "minimize", "missing", "first"}
_MOST_CHOICES, _MOST_QUESTIONS = 8, 3
_MOST_LOADED_UNMEASURED = 2**29  # bytes


def read_game(
    data: bytes, limits: Limits = DEFAULT_LIMITS, options: ReadOptions = NO_OPTIONS
) -> AnyGame:
    return read_files([("", data)], limits, options)


def read_sources(sources: Sequence[File], options: Mapping[str, Any]) -> AnyGame:
    checked = validated(ReadOptions, options)
    if len(sources) == 1 and is_frame(frame := sources[0]):
        read = partial(read_data_frame, frame, DEFAULT_LIMITS)
        return read_with(read, DEFAULT_LIMITS, checked)
    return read_files([_loaded(source, checked) for source in sources], DEFAULT_LIMITS, checked)


def game_from_log(frame: Any, missing: Any, limits: Limits) -> Game | None:
    """The game in a DataFrame that holds a log of matches. None if it holds a matrix."""
    is_headed = any(isinstance(name, str) for name in frame.columns)
    if not is_headed and all(getattr(kind, "kind", "O") in "fiub" for kind in frame.dtypes):
        return None
    options = validated(ReadOptions, {"missing": missing})
    contents = read_data_frame(frame, limits, options)
    if contents.built:
        raise InvalidInput(
            "the DataFrame lists the outcomes of three or more players; anynash.read takes it"
        )
    if contents.matrices[0].payoffs is frame:
        return None
    return assemble(contents._replace(is_explicit=True), options, limits)


def _loaded(source: File, options: ReadOptions) -> tuple[str, bytes]:
    if isinstance(source, str | os.PathLike):
        if isinstance(source, str) and "\n" in source and not os.path.exists(source):
            raise InvalidInput(f"{quoted(source)} is not a file's name; Game.parse reads text")
        path = Path(source)
        if (size := path.stat().st_size) > _MOST_LOADED_UNMEASURED:
            with path.open("rb") as file:
                measure(file, size, DEFAULT_LIMITS, options.encoding)
        return path.name, path.read_bytes()
    if not hasattr(source, "read"):
        raise InvalidInput(f"a game is read from a path or an open file, not {quoted(source)}")
    data = source.read()
    if isinstance(data, str):
        if options.encoding:
            raise InvalidInput("encoding does not apply to text that is decoded already")
        data = data.encode(errors="replace")
    return Path(str(getattr(source, "name", ""))).name, data


def read_files(files: Sequence[tuple[str, bytes]], limits: Limits, options: ReadOptions) -> AnyGame:
    """A game in one file, or one matrix in each of two. Each file is a name and its bytes."""
    if len(files) == 1:
        return read_with(lambda given: read_contents(files[0][1], limits, given), limits, options)
    if len(files) != 2:
        raise InvalidInput(f"there are {len(files)} files; a game is one file, or A and B in two")
    return read_with(lambda given: _halves(files, limits, given), limits, options)


def _halves(files: Sequence[tuple[str, bytes]], limits: Limits, options: ReadOptions) -> Contents:
    matrices, notes, obeyed = [], [], frozenset[str]()
    for name, data in files:
        try:
            half = read_contents(data, limits, options)
        except InvalidInput as error:
            raise error.prefixed(quoted(name)) from None
        if len(half.matrices) != 1 or half.stated:
            raise InvalidInput(
                f"{quoted(name)} has both players' payoffs; give it alone", code="whole_game"
            )
        stem = re.sub(r"(\.[a-z]\w{0,4})+$", "", name)
        matrices.append(half.matrices[0]._replace(names=(stem, *half.matrices[0].names)))
        notes += [f"{quoted(name)}: {note}" if name else note for note in half.notes]
        obeyed |= half.obeyed
    return Contents(matrices, "these files", notes, obeyed)


def read_with(reader: Reader, limits: Limits, options: ReadOptions) -> AnyGame:
    try:
        return _attempt(reader, limits, options)
    except InvalidInput as error:
        offered = _working_choices(error.choices, reader, limits, options, _MOST_QUESTIONS)
        distinct = {
            str(sorted(one["options"].items())): one for one in islice(offered, _MOST_CHOICES)
        }
        error.choices = [*distinct.values()]
        raise


def _attempt(reader: Reader, limits: Limits, options: ReadOptions) -> AnyGame:
    contents = reader(options)
    for name, value in options.given().items():
        if name not in contents.obeyed and not _is_satisfied(name, value, contents):
            raise InvalidInput(f"{name}={str(value)[:40]} does not apply to {contents.kind}")
    if game := contents.built:
        game.notes = [*contents.notes, *game.notes]
        return game
    return assemble(contents, options, limits)


def _is_satisfied(option: str, value: object, contents: Contents) -> bool:
    """Whether an option that the reader ignored is left to `assemble`, or is true anyway."""
    if contents.built:
        return value is False
    first = contents.matrices[0]
    labels = labels_option(bool(first.row_labels), bool(first.column_labels))
    layout = "single" if len(contents.matrices) == 1 else "blocks"
    facts = {"decimal": "point", "summaries": "keep", "labels": labels, "layout": layout}
    return option in _ALWAYS_OBEYED or facts.get(option) == value


def _working_choices(
    choices: list[Choice], reader: Reader, limits: Limits, options: ReadOptions, questions: int
) -> Iterator[Choice]:
    """The choices that lead to a game. One that raises another question gives way to its
    answers."""
    for choice in choices[:_MOST_CHOICES] if questions else ():
        chosen = options.but(**choice["options"])
        try:
            _attempt(reader, limits, chosen)
        except InvalidInput as error:
            for further in _working_choices(error.choices, reader, limits, chosen, questions - 1):
                yield further | {"label": f"{choice['label']}; {further['label']}"}
        else:
            yield {"label": choice["label"], "options": chosen.given()}
