"""The strategic form in Game Theory Explorer's XML."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import ElementTree

from solvers.core.errors import InvalidInput, counted, quoted
from solvers.core.limits import Limits
from solvers.core.matrix import read_matrix
from solvers.formats.contents import Contents, Matrix

_KIND = "Game Theory Explorer's XML"
_MOST_TAGS = 10_000  # the strategic form has a handful


def read_explorer(text: str, limits: Limits) -> Contents:
    form = _strategic_form(text)
    sizes = re.findall(r"\d{1,18}", form.get("size", ""))
    payoffs, strategies = form.findall("payoffs"), form.findall("strategy")
    if (players := max(len(sizes), len(payoffs))) != 2 or len(payoffs) != 2:
        count = counted(players if players > 2 else len(payoffs), "player")
        raise InvalidInput(f"the XML has payoffs for {count}; it is read for only two players")
    order = [element.get("player") for element in strategies]
    if set(order) == {"1", "2"} or not order:
        order = ["1", "2"]
    for elements in (payoffs, strategies):
        if {element.get("player") for element in elements} == set(order):
            elements.sort(key=lambda element: order.index(element.get("player")))
    labels = [re.findall(r'"([^"]*)"', element.text or "") or None for element in strategies]
    matrices = []
    for name, element in zip("AB", payoffs, strict=True):
        rows = [line.split() for line in (element.text or "").splitlines() if line.strip()]
        numbers = read_matrix(name, rows, None, limits)
        if sizes and numbers.shape != tuple(map(int, sizes)):
            shape = "{}×{}".format(*numbers.shape)
            raise InvalidInput(
                f"the XML's size is {quoted(form.get('size'))}, but {name} is {shape}"
            )
        matrices.append(Matrix(numbers, *(labels if len(labels) == 2 else (None, None))))
    return Contents(matrices, _KIND)


def _strategic_form(text: str) -> Element:
    if "<extensiveForm" in text and "<strategicForm" not in text:
        raise InvalidInput("the XML holds a game tree (extensive form); export its strategic form")
    if "<strategicForm" not in text or text.count("<") > _MOST_TAGS:
        raise InvalidInput(f"the file is XML or HTML, but not a strategic form in {_KIND}")
    try:
        root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*>", "", text), forbid_dtd=True)
    except (ParseError, ValueError) as error:
        raise InvalidInput(f"the XML is malformed: {str(error)[:100]}") from None
    forms = list(root.iter("strategicForm"))
    if len(forms) != 1:
        raise InvalidInput(f"the XML has {len(forms)} strategic forms; it should have one")
    return forms[0]
