"""The `code` of every error. A released code keeps its meaning."""

from typing import NamedTuple


class Code(NamedTuple):
    status: int
    meaning: str


CODES = {
    "bad_request": Code(400, "The request could not be received."),
    "bad_key": Code(401, "The service has API keys, and the request has no valid one."),
    "origin_not_allowed": Code(403, "Another site's page sent this to a service without keys."),
    "no_such_job": Code(404, "No such job or batch: deleted, expired, lost, or another key's."),
    "no_such_route": Code(404, "No such route."),
    "wrong_method": Code(405, "The route does not take this method."),
    "too_large": Code(413, "The input is past a limit on its size, or on the time to read it."),
    "malformed_json": Code(422, "The body is not valid JSON."),
    "unknown_field": Code(422, "A field or an option is not known."),
    "missing_field": Code(422, "A field that is needed is absent."),
    "bad_value": Code(422, "A field or an option has a value that it cannot take."),
    "over_limit": Code(422, "A deadline, a wait, `parallel` or the nesting is past its limit."),
    "bad_shape": Code(422, "The payoffs are empty, or are not nested as they should be."),
    "ragged_matrix": Code(422, "A row is longer or shorter than the first."),
    "shape_mismatch": Code(422, "The players' payoffs have different shapes."),
    "bad_number": Code(422, "A payoff is not a finite number, or has too many digits."),
    "bad_labels": Code(422, "The labels are not strings, one for each action."),
    "bad_tree": Code(422, "A node of a tree is malformed."),
    "bad_chances": Code(
        422, "Chance's probabilities are missing, negative, or do not add up to 1."
    ),
    "unequal_actions": Code(422, "Two nodes of one information set have different actions."),
    "imperfect_recall": Code(422, "A player forgets an earlier move, or something that it knew."),
    "bad_strategy": Code(422, "A strategy is not a probability for each action."),
    "unknown_algorithm": Code(422, "No algorithm has this name."),
    "unsuitable_algorithm": Code(422, "The algorithm does not apply to this game."),
    "ambiguous_file": Code(422, "The file can be read in several ways; `choices` lists them."),
    "whole_game": Code(422, "Two files were sent as A and B, but one of them holds a whole game."),
    "key_reused": Code(422, "The `Idempotency-Key` was used for a different request."),
    "invalid_input": Code(422, "Any other fault in the input. It may get a code of its own later."),
    "rate_limit": Code(429, "The key has made too many requests in this minute."),
    "queue_full": Code(429, "Too many jobs are unfinished."),
    "store_share_used": Code(429, "The key has used its share of the store. Delete finished jobs."),
    "internal_error": Code(500, "A fault in the service. Its log has the details."),
    "store_unavailable": Code(503, "The job store cannot be reached or used."),
    "store_full": Code(503, "The job store is full."),
    "not_replicated": Code(503, "No replica of the store took the job in time. Post it again."),
    "no_worker": Code(503, "No worker is taking jobs."),
    "reader_failed": Code(503, "The service ran out of disk or memory while reading the body."),
    "later_format": Code(503, "A later version of the service stored this job."),
}
