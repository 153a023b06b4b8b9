"""The page words its own sentences. They must claim just what the view of the job does."""

import json
import re

import numpy as np
import pytest

from anynash_view import view_of
from solvers import Game, NPlayerGame, generators, solve
from tests.solvers.n_player.test_listing import CURVE, VOLUNTEERS
from tests.solvers.trees.test_listing_many import at_once, of_three
from tests.support.browser import needs_browser
from tests.support.games import build
from tests.support.n_player import IRRATIONAL as NO_FRACTIONS
from tests.support.refinements import NEEDS_A_PATH, THREAT, ultimatum
from tests.support.trees import planted

pytestmark = needs_browser

SEXES = Game([[2, 0], [0, 1]], [[1, 0], [0, 2]])
PENNIES, ENDLESS = Game([[1, -1], [-1, 1]]), Game([[2, 2], [3, 0]], [[1, 1], [2, 0]])
LEAGUE = Game.parse("a,b,wins,losses\nx,y,10,30\ny,z,12,20\nz,x,9,14")
THREE = NPlayerGame(np.random.default_rng(5).integers(0, 9, (3, 2, 2, 2)))
IRRATIONAL = generators.covariant_crowd(3, players=3, seed=2, r=-0.4)
PURE, ONE = {"pure_only": True}, {"max_equilibria": 1}
PERFECT = {"subgame_perfect": True}
TREES = planted(ultimatum(3)), generators.kuhn_poker()
OF_THREE = *map(NPlayerGame, (VOLUNTEERS, CURVE)), planted(of_three(at_once(NO_FRACTIONS)))
JOBS = [
    *((game, "auto", {}) for game in (SEXES, IRRATIONAL, generators.kuhn_poker())),
    *((game, "enumerate", PURE) for game in (SEXES, PENNIES, ENDLESS, THREE, IRRATIONAL)),
    *((game, "enumerate", {}) for game in (SEXES, PENNIES, ENDLESS, generators.signalling())),
    *((game, "enumerate", {}) for game in (THREE, IRRATIONAL, *OF_THREE)),
    *((tree, "enumerate", PERFECT | more) for tree in TREES for more in ({}, PURE)),
    *((game, "auto", {"refine": "never"}) for game in (build(NEEDS_A_PATH), planted(THREAT))),
    (SEXES, "enumerate", ONE),
    (SEXES, "enumerate", ONE | PURE),
    (SEXES, "logit", {"lambda": 1.0}),
    (SEXES, "correlated", {}),
    (SEXES, "stackelberg", {}),
    (LEAGUE, "ratings", {}),
]
CLAIMS = {  # each as the page or the view may put it
    "proved": r"(?<!not )proved",
    "whole": r"^exactly|no others|no other [ps]|^infinitely|no pure [a-z ]*equilibrium(?! found)",
    "pure only": r"mixed ones were not sought",
    "radius": r"within \de-\d+",
    "subgame perfect": r"subgame perfect",
    "sequential": r"sequential",
    "undominated": r"undominated",
    "best": r"\bthe best\b",
    "estimate": r"estimate",
}


def claims_in(sentences):
    text = " ".join(sentences).lower()
    count = re.search(r"(\d+) (?:pure )?(?:subgame perfect )?equilibri|these (\d+)", text)
    found = {claim for claim, pattern in CLAIMS.items() if re.search(pattern, text)}
    return found, count and (count[1] or count[2])


@pytest.fixture(scope="module")
def page(browser, service):
    page = browser.new_page()
    page.goto(service.url)
    yield page
    page.close()


def in_page(page, call, job):
    script = f"async (job) => {{ const words = await import('/page/answer/words.js'); {call} }}"
    return page.evaluate(script, job)


@pytest.mark.parametrize(("game", "algorithm", "options"), JOBS)
def test_the_page_claims_what_the_view_does(page, game, algorithm, options):
    job = json.loads(json.dumps(solve(game, algorithm, options=options).to_dict()))
    view = view_of(job)
    headline, verdict, _ = in_page(page, "return words.summary(job)", job)
    assert claims_in([headline, verdict]) == claims_in([view.headline, *view.sentences])


def test_the_page_words_a_continuum_as_the_view_does(page):
    job = json.loads(json.dumps(solve(ENDLESS, "enumerate").to_dict()))
    (subset,) = [one["equilibria"] for one in job["components"] if one["equilibria"][1:]]
    said = in_page(page, f"return words.continuum(job.equilibria, {subset})", job)
    (sentences,) = view_of(job).listing.continua
    assert re.findall(r"\w+", said.lower()) == re.findall(r"\w+", " ".join(sentences).lower())
