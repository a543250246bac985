"""These rules say what smoke does to a person. K is the extinction coefficient in 1/m."""

from pedca.jit import inlined

NOTICED_FROM = 0.15  # People notice smoke from this K on, at which they can see 20 m.
COST_PER_K, HIGHEST_COST = 20.0, 400.0
SLOWED_BELOW = 0.95  # A person counts as slowed below this share of their free speed.


@inlined
def frantzich_nilsson_speed(free_speed: float, extinction: float) -> float:
    """Scale the speed as in Frantzich and Nilsson's tunnel, where people walked at 0.706 - 0.057 K m/s."""
    return free_speed * max(0.1, 1 - 0.057 / 0.706 * extinction)


@inlined
def fridolf_speed(free_speed: float, extinction: float) -> float:
    """Take off 0.34 m/s for each metre by which the visibility, here 2 / K, is under 3 m."""
    return min(free_speed, max(0.2, free_speed - 0.34 * (3 - 2 / max(extinction, 1e-6))))


@inlined
def smoke_cost(extinction: float) -> float:
    """Return the metres that a person would walk round, to avoid one metre of this smoke."""
    return min(COST_PER_K * max(extinction - NOTICED_FROM, 0.0), HIGHEST_COST)
