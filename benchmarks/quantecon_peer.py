"""QuantEcon's Lemke-Howson, with its game object built beforehand."""

import numpy as np
from quantecon.game_theory import NormalFormGame, Player, lemke_howson


def prepared(game, **options):
    peer = NormalFormGame([Player(np.array(game.A)), Player(np.array(game.B.T, order="C"))])
    options = {"capping": 10, "max_iter": 2**62, "full_output": True} | options
    lemke_howson(peer, **options | {"max_iter": 2})  # compiles it
    return lambda: lemke_howson(peer, **options)[1]
