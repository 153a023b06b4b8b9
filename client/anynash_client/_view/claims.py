"""What a job has shown, in a few words. Every headline is made of these."""

from collections.abc import Sequence

from .model import Claim, Document
from .words import counted, listed

MOST_LISTED = 20  # equilibria of a matrix game that are shown in full, with the mixes between them
_ENDINGS = {
    "target": "Reached the target",
    "deadline": "Stopped at the deadline",
    "budget": "Stopped at its limit",
    "output_limit": "The output reached its limit",
    "exhausted": "This algorithm can go no further",
    "cancelled": "Interrupted",
    "error": "Failed",
    "equilibrium": "Solved",
}
# The fields that hold an answer other than a Nash equilibrium, and what each is called.
OTHER_ANSWERS = {"correlated": "correlated equilibrium", "stackelberg": "commitment"}


def claim_of(job: Document) -> Claim:
    if job.get("equilibria") is not None:
        return _of_list(job)
    for field, noun in OTHER_ANSWERS.items():
        if answer := job.get(field):
            rank = (
                "the best" if answer["optimal"] else "a" if answer["certified"] else "an unproved"
            )
            verdict = "proved exactly" if answer["certified"] else "not proved"
            return Claim(f"{rank} {noun}", verdict, verdict)
    if best := job["best"]:
        return _of_profile(best)
    if job.get("ratings"):
        return Claim("estimated ratings", "an estimate, not proved", "an estimate")
    return Claim("no answer", "no answer yet", job.get("error") or "no answer")


def _of_profile(profile: Document) -> Claim:
    if not profile["certified"]:
        epsilon = f"ε = {profile['epsilon']:.3g}"
        return Claim(epsilon, f"{epsilon}, not proved", f"{epsilon}, not proved")
    kinds = refinements_of(profile)
    noun = " ".join(["a proved", *kinds[:1], "equilibrium"])
    verdict = brief = "proved exactly"
    if radius := profile.get("radius"):
        noun += f" (to within {radius:.0e})"
        verdict = f"an equilibrium is proved to lie within {radius:.0e}"
        brief = f"proved to within {radius:.0e}"
    if kinds and radius:
        verdict += f", and to be {listed(kinds)}"
    elif kinds:
        verdict += f", and {kinds[0]}" if len(kinds) == 1 else f", {listed(kinds)}"
    return Claim(noun, verdict, ", ".join([brief, *kinds[:1]]))


def refinements_of(profile: Document) -> list[str]:
    """The strongest comes first."""
    names = ("sequential", "subgame_perfect", "undominated")
    return [name.replace("_", " ") for name in names if profile.get(name)]


def unrefined_note(job: Document) -> str | None:
    """For a job of `auto` whose equilibrium might have been better."""
    claim = "sequential" if job.get("form") == "tree" else "undominated"
    is_proved = job["best"] and job["best"]["certified"]
    if not (is_proved and job.get("algorithm") == "auto" and job.get(claim) is False):
        return None
    return f"It is not known to be {claim}. With options.refine=always, auto looks for one that is."


def _of_list(job: Document) -> Claim:
    # A job that does not say what it covers is older than `covers`, and may have been asked for
    # pure equilibria only. Those of many players always were.
    covers = job.get("covers") or ("pure" if job.get("form") == "n-player" else None)
    count, is_complete = len(job["equilibria"]), job.get("complete")
    kind = f"{covers} " if covers and covers != "all" else ""
    is_pure = kind.startswith("pure")
    scope = "" if covers else " of the kind asked for"
    aside = "; mixed ones were not sought" if is_pure else ""
    if not count:
        noun = f"no {kind}equilibrium{scope if is_complete else ' found'}"
        ending = f"proved exactly{aside}" if is_complete else "but there may be some"
        return Claim(noun, f"{noun}, {ending}", noun)
    has_mixes = any(one["equilibria"][1:] for one in job.get("components") or ())
    proved = counted(count, f"proved {kind}equilibrium", f"proved {kind}equilibria")
    if has_mixes and not is_pure:
        if len(job.get("players") or ()) > 2:  # some may lie within a continuum
            shown = f"{count:,} listed"
        else:
            shown = f"{count:,} extreme" if is_complete else f"at least {count:,} extreme"
        noun = f"infinitely many {kind}equilibria ({shown})"
    else:
        noun = f"exactly {proved}{scope}" if is_complete else f"at least {proved}"
    found = counted(count, f"{kind}equilibrium", f"{kind}equilibria")
    if has_mixes:
        aside = aside.replace("mixed", "other mixed")
        found += " and the mixes " + ("below" if count <= MOST_LISTED else "between some")
    others = f"other {kind}ones" if kind else "others"
    rest = f"no {others}{scope}" if is_complete else f"perhaps {others}"
    return Claim(noun, f"{found}, {_how_proved(job['equilibria'])}, and {rest}{aside}", noun)


def _how_proved(equilibria: Sequence[Document]) -> str:
    if not (radii := [radius for one in equilibria if (radius := one.get("radius"))]):
        return "proved exactly"
    within = f"to within {max(radii):.0e}"
    if exact := len(equilibria) - len(radii):
        return f"{exact:,} proved exactly and {len(radii):,} {within}"
    return f"proved {within}"


def ending_of(job: Document) -> str:
    if job.get("complete"):
        return "Solved"
    if (job["algorithm"], job["stop_reason"]) == ("ratings", "exhausted"):
        return "Rated"
    return _ENDINGS.get(job["stop_reason"], "Not finished")


def summary_of(job: Document) -> str:
    """The whole job in one line."""
    if job.get("error"):
        return f"{'failed' if job.get('id') else 'refused'}, since {job['error']}"
    ending = (
        "" if ending_of(job) in ("Solved", "Rated") else f", stop_reason={job['stop_reason']!r}"
    )
    game = "tree" if job.get("form") == "tree" else "×".join(map(str, job["shape"])) + " game"
    return f"{claim_of(job).noun} of a {game}, by {job['algorithm']}{ending}"


def optimality_of(job: Document) -> list[str]:
    answer = next(filter(None, map(job.get, OTHER_ANSWERS)), job)
    if answer.get("optimal") is None:
        return []
    goal = (
        "the one of greatest entropy" if job["algorithm"] == "max-entropy" else "the best there is"
    )
    return [f"It is {'' if answer['optimal'] else 'not known to be '}{goal}."]
