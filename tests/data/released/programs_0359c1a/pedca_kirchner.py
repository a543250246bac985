"""A floor field model with friction, after Kirchner, Nishinari and Schadschneider (2003), without its dynamic field.

It is an example of a plug-in, and is fitted to nothing.
"""

import numpy as np
from pydantic import Field

from pedca import plugins


class Kirchner(plugins.Model):
    cell = 0.4  # metres
    step = 0.3  # seconds, so that a cell a step is 1.33 m/s

    class Parameters(plugins.Parameters):
        sensitivity: float = Field(10, gt=0, description="How strongly people follow the floor field, for each cell.")
        friction: float = Field(0.2, ge=0, lt=1, description="The chance that nobody wins a contested cell.")

    def move(self, now: plugins.Situation) -> np.ndarray:
        wanted = self.choose(now)
        return np.where(self.wins(now, wanted), wanted, now.cell)

    def choose(self, now: plugins.Situation) -> np.ndarray:
        """Their own cell or a free one beside it, with a chance in proportion to exp(sensitivity x cells gained)."""
        options = np.column_stack([now.cell, now.neighbours[now.cell, :4]])
        is_free = (options >= 0) & (now.occupants[options] == 0)
        is_free[:, 0] = True
        way = now.field[now.route[:, None], options] / self.cell
        scores = np.where(is_free, self.parameters.sensitivity * (way[:, :1] - way), -np.inf)
        # The highest score after Gumbel noise is such a draw.
        choice = (scores + now.random.gumbel(size=scores.shape)).argmax(axis=1)
        return options[np.arange(len(options)), choice]

    def wins(self, now: plugins.Situation, wanted: np.ndarray) -> np.ndarray:
        """One of those who want a cell gets it, unless friction stops them all."""
        order = now.random.permutation(len(wanted))
        _, first, rivals = np.unique(wanted[order], return_index=True, return_counts=True)
        is_granted = (rivals == 1) | (now.random.random(len(first)) >= self.parameters.friction)
        return np.isin(np.arange(len(wanted)), order[first[is_granted]])
