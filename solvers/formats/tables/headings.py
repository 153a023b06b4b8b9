"""What the words of a log or a list mean: those that head its columns, or give a result."""

import re
from functools import lru_cache

from solvers.core.labelled import folded

Words = tuple[str, ...]
Codes = tuple[str, ...]  # the first won, the second won, and perhaps a draw


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\d_A-Z]+|\d+|[%<>=]")
_SHORT_FORMS = {"ftr": "result", "fthg": "home goals", "ftag": "away goals", "winrate": "win rate"}
_SHORT_FORMS |= {"hg": "home goals", "ag": "away goals", "gf": "goals for", "ga": "goals against"}
TOPICS = {  # a heading's topic is the first of these that it mentions
    "aside": _set(
        "elo rating rank std sd se sem stderr stdev var variance ci lower upper odds age date time "
        "timestamp tstamp duration seconds ms length moves turns plies steps tokens attendance"
    ),
    "rate": _set("rate wr share pct percent percentage prob probability ratio %"),
    "goals": _set("goals goal points pts runs tore"),
    "score": _set("score scores scored accuracy acc"),
    "payoff": _set("payoff payoffs reward rewards return utility profit cost gain u"),
    "draws": _set("d t draw draws drawn tie ties tied remis unentschieden empates"),
    "loser": _set("loser looser losing rejected defeated verlierer perdant perdedor perdente"),
    "winner": _set(
        "winner winning victor preferred preference chosen choice better vote verdict sieger "
        "gewinner gagnant vainqueur ganador vencedor vincitore"
    ),
    "wins": _set("w win wins won victories victory beat beats siege"),
    "losses": _set("l loss losses lost lose loses defeats niederlagen"),
    "result": _set(
        "result results outcome res label judgment decision ergebnis resultat resultado"
    ),
    "record": _set("record wl wld wdl wlt"),
    "seed": _set("seed run trial rep repeat repetition replicate fold iteration"),
    "id": _set("id index idx no round game match episode year season week day unnamed"),
    "games": _set("games matches played count counts n samples episodes total battles gp"),
}
RESULT_TOPICS = _set("winner loser wins losses draws result record")
ENTRANTS = _set(
    "p player players model agent team teams engine bot deck name entrant side system policy "
    "strategy fighter character item response user competitor contestant own id"
)
OPPONENTS = _set("opponent opp against vs versus rival enemy other their")
NOT_THE_RESULT = _set(
    "first start starts starter started serve server toss white black host home away favourite "
    "favorite underdog predicted prediction expected judge ban banned half ht resigned previous"
)
_STATES = _set(
    "state states type types scenario world nature regime phase signal treatment condition "
    "zustand typ szenario etat état estado tipo stato"
)
_DERIVED = _set("total sum joint combined mean avg average diff difference gap margin")
_SIDES = (
    _set("1 a x one first left home white row for"),
    _set("2 b y two second right away visitor guest black col column") | OPPONENTS,
)
_FILLER = ENTRANTS | TOPICS["games"] | _set("is has did of num number nb match game final flag")
_WIN_WORDS = TOPICS["wins"] - {"w"} | _set("winner better is preferred")
_DRAWS = _set("d t x = equal even both neither same stalemate 0.5 ½ 1/2") | TOPICS["draws"]
_DRAW_PHRASE = re.compile(r"(?i)(tie|draw|drawn|both)([ _(-].*)?")
# How a column of results may name the winner: by its side, or by how the first side did.
BY_SIDE: list[Codes] = [("a", "b"), ("1", "2"), ("first", "second"), ("left", "right"), ("l", "r")]
BY_SIDE += [("home", "away"), ("h", "a"), (">", "<"), ("a > b", "b > a", "a = b")]
BY_RESULT: list[Codes] = [("w", "l"), ("win", "loss"), ("win", "lose"), ("won", "lost")]
BY_RESULT += [("victory", "defeat"), ("1", "-1", "0")]
FLAGS = dict.fromkeys(("true", "yes", "t", "y"), 1) | dict.fromkeys(("false", "no", "f", "n"), 0)


@lru_cache(2**10)
def words_of(text: str) -> Words:
    text = _SHORT_FORMS.get(text.lower(), text[:200])
    return tuple(map(folded, _WORD.findall(text)))


def topic_of(name: str) -> str:
    words = set(words_of(name))
    if words & TOPICS["wins"] and words & TOPICS["losses"] and not words & TOPICS["rate"]:
        return "record"
    return next((topic for topic, own in TOPICS.items() if words & own), "")


def is_state(name: str) -> bool:
    """Whether a heading speaks of something that no player chooses, such as a state or a type."""
    return not _STATES.isdisjoint(words_of(name))


def is_derived(name: str) -> bool:
    """Whether a heading's numbers describe a match or sum up its payoffs, and so pay no player."""
    return topic_of(name) == "aside" or not _DERIVED.isdisjoint(words_of(name))


def is_plain(name: str, sides: tuple[str, str] = ("", "")) -> bool:
    """Whether a heading has only words for its topic and its side: "home goals", but not
    "half-time goals"."""
    known = TOPICS.get(topic_of(name), frozenset()) | _FILLER | _SIDES[0] | _SIDES[1]
    return set(words_of(name)) <= known | {"winner", *words_of(sides[0]), *words_of(sides[1])}


def side_in(name: str, sides: tuple[str, str] = ("", "")) -> int | None:
    """Which entrant a heading speaks of. In "a beats b" that is the one before the verb."""
    words = words_of(name)
    verb = next((at for at in range(1, len(words) - 1) if words[at] in ("vs", "beat", "beats")), 0)
    said, (first, second) = set(words[: verb or None]), (set(words_of(one)) for one in sides)
    for marks in ((first - second, second - first), _SIDES):
        if bool(said & marks[0]) != bool(said & marks[1]):
            return int(bool(said & marks[1]))
    return None


def stem_of(name: str) -> frozenset[str]:
    """The words of a heading without those for a side: "score" for "score_a"."""
    return frozenset(w for w in words_of(name) if not w.isdigit()) - _SIDES[0] - _SIDES[1]


@lru_cache(2**10)
def code_of(text: str) -> str:
    """Such as "a" for "model_a", "Player A" and "A wins"."""
    if re.fullmatch(r"[+-]?\d{1,9}(\.0*)?", text):
        return str(int(float(text)))
    words = [word for word in words_of(text) if word not in _WIN_WORDS]
    return " ".join([w for w in words if w not in ENTRANTS] or words or words_of(text)) or text


def is_draw(text: str) -> bool:
    return text.lower() in _DRAWS or bool(_DRAW_PHRASE.fullmatch(text))


def is_outcome_word(text: str) -> bool:
    code = code_of(text)
    return is_draw(text) or code in FLAGS or any(code in codes for codes in BY_SIDE + BY_RESULT)
