"""A job that moves to another worker after any turn still ends with its whole answer."""

import itertools

import pytest

from solvers import NPlayerGame, generators
from solvers.running.driver import Run
from solvers.running.forms import FORMS
from solvers.running.request import Request
from tests.support.games import build, coordination, suited

CROWD = NPlayerGame([[[[1, 0], [0, 0]], [[0, 0], [0, 2]]]] * 3)
GAMES = {
    "bimatrix": lambda name: build(suited(name, coordination(3))),
    "tree": lambda name: generators.kuhn_poker() if name == "lp" else generators.signalling(),
    "n-player": lambda _: CROWD,
}
CASES = [(form, name, {}) for form in GAMES for name in FORMS[form].algorithms]
CASES += [
    ("n-player", "enumerate", {"pure_only": True}),
    ("bimatrix", "mip-nash", {"objective": "welfare"}),
    ("bimatrix", "logit", {"lambda": 2.0}),
]


def claims(run):
    found = run.findings()
    names = ("complete", "optimal", "correlated", "stackelberg", "ratings")
    return run.stop_reason, len(run.equilibria), [getattr(found, name, None) for name in names]


@pytest.mark.parametrize(("form", "algorithm", "options"), CASES)
def test_the_answer_is_the_same_wherever_the_job_is_handed_over(form, algorithm, options):
    game = GAMES[form](algorithm)
    request = Request(algorithm=algorithm, options=options, deadline_s=600)
    whole = Run(game, request)
    whole.work()
    run = Run(game, request)
    for turn in itertools.count():
        run.work(0)
        if run.stop_reason:
            break
        known = [one.to_dict() for one in run.equilibria]
        heir = Run(game, request, checkpoint=run.checkpoint(), known=known)
        heir.work()
        assert claims(heir) == claims(whole), turn
    assert claims(run) == claims(whole)
