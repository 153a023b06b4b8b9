"""Games of OpenSpiel: small ones written here with its methods, and its own if it is installed."""

from dataclasses import dataclass, field
from types import SimpleNamespace

import pytest

from anynash import InvalidInput, Tree, solve
from solvers.core.errors import InputTooLarge
from solvers.core.limits import Limits
from solvers.trees.reading.open_spiel import read_open_spiel

DILEMMA = {(0, 0): (3, 3), (0, 1): (0, 5), (1, 0): (5, 0), (1, 1): (1, 1)}


@dataclass
class Repeated:
    """A prisoner's dilemma. What it says that players know forgets the order of the rounds."""

    rounds: int
    is_described: bool = False
    information: str = "PERFECT_INFORMATION"
    dynamics: str = "SIMULTANEOUS"
    breaks_after: int | None = None
    moves: list = field(default_factory=list)  # all that were ever made

    def get_type(self):
        return SimpleNamespace(
            information=SimpleNamespace(name=self.information),
            dynamics=SimpleNamespace(name=self.dynamics),
            chance_mode=SimpleNamespace(name="DETERMINISTIC"),
            provides_information_state_string=self.is_described,
        )

    def num_players(self):
        return 2

    def new_initial_state(self):
        return State(self, ())


@dataclass
class State:
    game: Repeated
    history: tuple

    def is_terminal(self):
        return len(self.history) == self.game.rounds

    def is_chance_node(self):
        return False

    def is_simultaneous_node(self):
        return True

    def legal_actions(self, player):
        if len(self.history) == self.game.breaks_after:
            raise RuntimeError("spiel.cc:12 Check failed")
        return [0, 1]

    def action_to_string(self, player, action):
        return "CD"[action]

    def information_state_string(self, player):
        return str(sorted(self.history))

    def clone(self):
        return State(self.game, self.history)

    def apply_actions(self, actions):
        self.game.moves.append(actions)
        self.history += (tuple(actions),)

    def returns(self):
        return [sum(DILEMMA[pair][player] for pair in self.history) for player in (0, 1)]


@pytest.mark.parametrize("is_described", [False, True])
def test_a_player_and_a_history_make_a_set(is_described):
    tree = Tree.from_open_spiel(Repeated(3, is_described))
    assert (tree.size, [*map(len, tree.information_sets)]) == (127, [21, 21])
    result = solve(tree)
    assert (result.best.payoffs, result.subgame_perfect) == ((3, 3), True)


def test_sets_are_named_after_their_history():
    names = [one["name"] for one in Tree.from_open_spiel(Repeated(2)).information_sets[1]]
    assert names == ["start", "after C, C", "after C, D", "after D, C", "after D, D"]


@pytest.mark.parametrize(
    ("game", "message"),
    [
        (Repeated(3, True, "IMPERFECT_INFORMATION"), "lacks perfect recall"),
        (Repeated(1, False, "IMPERFECT_INFORMATION"), "does not say what its players know"),
        (Repeated(1, dynamics="MEAN_FIELD"), "mean field"),
        (Repeated(3, breaks_after=2), "OpenSpiel could not play this game: .*Check failed"),
        ("kuhn_poker", "call pyspiel.load_game"),
    ],
)
def test_what_cannot_be_walked_is_our_error(game, message):
    with pytest.raises(InvalidInput, match=message):
        Tree.from_open_spiel(game)


@pytest.mark.parametrize("rounds", [13, 10**6])
def test_a_huge_game_is_refused_after_a_few_plays(rounds):
    with pytest.raises(InputTooLarge, match="more than 10000000 nodes"):
        Tree.from_open_spiel(game := Repeated(rounds))
    assert len(game.moves) < 3000


def test_the_limits_are_exact_and_memory_has_one():
    assert len(read_open_spiel(Repeated(3), Limits(max_nodes=127, max_depth=6))[0].nodes) == 127
    for limits, message in [(Limits(max_nodes=126), "126 nodes"), (Limits(max_depth=5), "deep")]:
        with pytest.raises(InputTooLarge, match=message):
            read_open_spiel(Repeated(3), limits)
    with pytest.raises(InputTooLarge, match="more than 100000 bytes of memory"):
        read_open_spiel(game := Repeated(10), Limits(max_walk_bytes=10**5))
    assert len(game.moves) < 1000


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("goofspiel(num_cards=4)", 0),
        ("repeated_game(stage_game=matrix_rps(),num_repetitions=2)", 0),
        ("repeated_game(stage_game=matrix_pd(),num_repetitions=3)", 3),
    ],
)
def test_open_spiel_s_simultaneous_games(name, value):
    result = solve(Tree.from_open_spiel(pytest.importorskip("pyspiel").load_game(name)))
    assert (result.subgame_perfect, result.best.payoffs) == (True, (value, value))


@pytest.mark.parametrize("name", ["chess", "go", "connect_four"])
def test_open_spiel_s_huge_games(name):
    with pytest.raises(InputTooLarge, match="random plays"):
        Tree.from_open_spiel(pytest.importorskip("pyspiel").load_game(name))
