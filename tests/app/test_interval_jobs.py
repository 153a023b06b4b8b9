"""A matrix game's radius, through the service, the client and the page."""

import json
import pickle

from anynash_client import Client

from solvers import Game, solve
from tests.support.browser import needs_browser
from tests.support.mixing import mixing

A = mixing()


def local():
    return solve(Game(A), arithmetic="interval", deadline_s=600)


def test_a_job_and_a_batch_keep_the_radius(service):
    best = local().best
    with Client(service.url) as client:
        job = client.solve(A, arithmetic="interval", parallel=2)
        (entry,) = client.solve_batch([A], arithmetic="interval").results
    for one in (job.best, entry.best, pickle.loads(pickle.dumps(job.best))):
        assert one.certified and one.undominated and one.exact.x == best.exact.x
        assert one.radius == one.to_dict()["radius"] == best.radius > 0
        assert repr(one) == repr(best)
    assert f"within {best.radius:.0e}" in job._repr_html_()


@needs_browser
def test_the_page_does_not_call_it_exact(browser, service):
    job = json.loads(json.dumps(local().to_dict()))
    script = """async (job) => {
        const words = await import('/page/answer/words.js');
        const play = await import('/page/answer/play.js');
        return [words.summary(job)[1], play.playOfProfile(job.best).mixes[0][0].fraction];
    }"""
    with browser.new_page() as page:
        page.goto(service.url)
        verdict, fraction = page.evaluate(script, job)
    assert verdict.startswith(f"Proved to lie within {job['best']['radius']:.0e} of")
    assert fraction is None
