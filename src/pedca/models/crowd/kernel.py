"""The step of `crowd`. In each half, all decide on the bodies as they stood before it, so their order cannot matter."""

from pedca.engine.state import ON_SITE, Run
from pedca.engine.stepping import close_step, may_step, record
from pedca.jit import kernel
from pedca.models.crowd.entering import admit
from pedca.models.crowd.moving import count_heads, take_steps
from pedca.models.crowd.neighbours import sort_by_place
from pedca.models.crowd.proposing import describe, propose
from pedca.models.crowd.rules import Rules


@kernel
def advance(run: Run, rules: Rules, until: int) -> None:
    while may_step(run, until):
        admit(run, rules)
        record(run)
        slots = run.counts[ON_SITE]
        sort_by_place(run, rules.near)
        describe(run, rules, 0, slots)
        propose(run, rules, 0, slots)
        progress = take_steps(run, rules, 0, slots)
        count_heads(run, rules, slots)
        close_step(run, progress)
