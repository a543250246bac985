"""Gates, desks, trains, escalators, lifts and the caps on openings: one mechanism that lets people through in turn.

Each is one or more checkpoints, with a queue. A walking model takes part by `orders` and `turns`, and knows no more.
"""
