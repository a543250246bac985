"""The step of `crowd`. In each half, all decide on the bodies as they stood before it, so their order cannot matter."""

from pedca.engine.state import ON_SITE, STEP, Run
from pedca.engine.stepping import close_step, may_step, record
from pedca.jit import kernel, part
from pedca.models.crowd.entering import admit
from pedca.models.crowd.moving import count_heads, take_steps
from pedca.models.crowd.neighbours import find_buckets, lay_buckets, sort_by_place
from pedca.models.crowd.proposing import describe, propose
from pedca.models.crowd.queues import LOOK_EVERY, weigh_queues
from pedca.models.crowd.rules import Rules
from pedca.models.crowd.stops import pass_stops


@part
def open_step(run: Run, rules: Rules) -> None:
    admit(run, rules)
    record(run)
    if len(rules.ways.slowness) and run.counts[STEP] % LOOK_EVERY == 0:
        weigh_queues(run, rules.queues, rules.ways, rules.slopes, rules.walkers, rules.spots)
    lay_buckets(run, rules.near)


@part
def finish_step(run: Run, rules: Rules, progress: bool) -> None:
    if len(rules.stops.leg):
        progress |= pass_stops(run, rules.stops, rules.spots, rules.walkers)
    close_step(run, progress)


@kernel
def advance(run: Run, rules: Rules, until: int) -> None:
    while may_step(run, until):
        open_step(run, rules)
        everyone = run.counts[ON_SITE]
        find_buckets(run, rules.near, 0, everyone)
        sort_by_place(run, rules.near)
        describe(run, rules, 0, everyone)
        propose(run, rules, 0, everyone)
        progress = take_steps(run, rules, 0, everyone)
        count_heads(run, rules, 0, everyone)
        finish_step(run, rules, progress)
