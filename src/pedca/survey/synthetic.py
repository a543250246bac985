"""Simulate the respondent behind the shipped surveys. The rule was fixed before any network was trained on it.

A move costs the energy of its slope, less the energy that it saves by bringing the goal nearer. Waiting is an option
only while the cell ahead is taken. It costs a little more than a sidestep on the flat, so the respondent steps
aside where the ground is easy and waits where it is steep, as Shao describes. The cheapest option wins, with noise.
"""

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.survey.network import QUARTER_TURNS
from pedca.survey.table import SYNTHETIC, Survey

SEED, TRAINING_ROWS, TEST_ROWS = 0, 78, 23  # The numbers of rows are the paper's.
# Minetti et al. (2002) give J per kg and metre as a polynomial in rise over run, measured up to 0.45.
ENERGY = np.polynomial.Polynomial([2.5, 19.6, 51.9, -76.8, -58.7, 280.5])
STEEPEST_MEASURED = 0.45
WAITING_COST, NOISE = 3.0, 0.3  # J/kg
TAKEN_CHANCES = (0.4, 0.2, 0.2, 0.2)
HILLSIDE_SD, ROUGHNESS_SD = 0.2, 0.05  # rise over run
BANK_CHANCE, STEEPEST_BANK = 0.15, 2.0


def slope_energy(gradient: Floats) -> Floats:
    """Return the energy of walking on a slope. Beyond the measured range, it grows in proportion to the gradient."""
    measured = np.clip(gradient, -STEEPEST_MEASURED, STEEPEST_MEASURED)
    return ENERGY(measured) * np.maximum(np.abs(gradient) / STEEPEST_MEASURED, 1)


def random_situations(count: int, random: np.random.Generator) -> Floats:
    """Draw situations on a tilted, rough plane, with an occasional steep bank or neighbour."""
    ahead, leftward = random.normal(0, HILLSIDE_SD, (2, count))
    gradients = np.column_stack([ahead, -ahead, leftward, -leftward]) + random.normal(0, ROUGHNESS_SD, (count, 4))
    gradients += (random.random((count, 4)) < BANK_CHANCE) * random.uniform(0, STEEPEST_BANK, (count, 4))
    taken = random.random((count, 4)) < TAKEN_CHANCES
    return np.column_stack([random.uniform(-0.25, 0.25, count), np.arctan(gradients) / (np.pi / 2), taken]).round(2)


def respond(situations: Floats, random: np.random.Generator) -> Ints:
    bearing, gradients, taken = situations[:, :1] * np.pi, np.tan(situations[:, 1:5] * np.pi / 2), situations[:, 5:] > 0
    progress = np.cos(bearing - np.array(QUARTER_TURNS) * np.pi / 2)
    moves = np.where(taken, np.inf, slope_energy(gradients) - ENERGY(0) * progress)
    costs = np.column_stack([np.where(taken[:, 0], WAITING_COST, np.inf), moves])
    return (costs - random.gumbel(0, NOISE, costs.shape)).argmin(axis=1)


def synthetic_survey(seed: int = SEED, training_rows: int = TRAINING_ROWS, test_rows: int = TEST_ROWS) -> Survey:
    random, count = np.random.default_rng(seed), training_rows + test_rows
    situations = random_situations(count, random)
    splits = np.repeat(["train", "test"], [training_rows, test_rows])
    return Survey(situations, respond(situations, random), np.full(count, SYNTHETIC), splits)
