import gzip

import pytest

from solvers import Game, InvalidInput
from solvers.bimatrix.game import matrices_of
from solvers.formats import read_game
from tests.support import oracle
from tests.support.games import ROOT, corpus_files, true_matrices

HEADER = 'NFG 1 R "a \\"title\\" {}" { "one" "two" } '
PAYOFF_FORM = HEADER + "{ 2 3 }\n1 -1 4 -4 2 -2 0 0 3 -3 1/2 -.5\n"
OUTCOME_FORM = (
    HEADER + '{ { "up" "down" } { "l" "m" "r" } } "note"\n'
    '{ { "" 1, -1 } { "b}" 4 -4 } { "" 2,-2 } { "" 3, -3 } { "" 1/2, -0.5 } }\n1 2 3 0 4 5'
)
JSON_FORM = '{"A": [[1, 2, 3], [4, 0, "1/2"]]}'


@pytest.mark.parametrize("text", [PAYOFF_FORM, OUTCOME_FORM, JSON_FORM])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_each_form_reads_as_the_same_game(text, pack):
    game = read_game(pack(text.encode()))
    assert game.A.tolist() == (-game.B).tolist() == [[1, 2, 3], [4, 0, 0.5]]


def test_strategy_names_become_labels():
    game = Game.read(ROOT / "examples/price_war.nfg")
    assert game.row_labels == game.column_labels == ["low", "middle", "high"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ('NFG 1 R "" { "a" "b" "c" } { 1 1 1 } 1 1', "3 are needed"),
        (HEADER + "{ 1 2 }\n1 2\n3", "ends after payoff 3; 4 are needed"),
        (HEADER + "{ 1 1 }\n1 2\n3", r"payoff 3 \(line 3\) is one too many"),
        (HEADER + "{ 1 1 }\n1 x", r"payoff 2 \(line 2\) is 'x'"),
        (HEADER + "{ 0 1 }", "player 1 no strategies"),
        (HEADER + "{ 99999999 99999999 } 1", "the limit is"),
        (HEADER + '{ 1 1 } { { "" 1 2 } } 2', "uses outcome 2"),
        (HEADER + '{ 1 1 } { { "" 1 } } 1', "expected outcome 1"),
        ('NFG 1 R "never closed', "line 1 column 9"),
        ('{"A": [[1, 2],\n [3, 4}', "line 2 column 7"),
        ('{"A": [[1, NaN]]}', "A row 1 column 2 is NaN"),
        ('{"A": [[1, 1e999]]}', "A row 1 column 2 overflows"),
        ('{"A": [[%s]]}' % ("9" * 5000), "5000 digits"),
        ('{"A": [[1]], "b": [[1]]}', "unknown field 'b'"),
        ('{"A": [[1]], "row_labels": ["\\ud800"]}', "JSON is malformed|not valid Unicode"),
        ('{"A": ' + "[" * 5000, "nested"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_files_name_cause_and_place(text, message):
    with pytest.raises(InvalidInput, match=message):
        read_game(text.encode())


def test_a_cut_gzip_file_is_refused():
    with pytest.raises(InvalidInput, match="cut short"):
        read_game(gzip.compress(JSON_FORM.encode())[:-6])


@pytest.mark.parametrize("path", corpus_files("gambit", "tricky", "htsg"))
def test_corpus_files_read_as_their_matrices(path):
    read = [[str(value) for value in numbers.exact()] for numbers in matrices_of(Game.read(path))]
    truth = oracle.matrices(true_matrices(path))
    assert read == [[str(value) for row in matrix for value in row] for matrix in truth]
