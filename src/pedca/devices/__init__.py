"""Gates, desks, trains, escalators, lifts and caps on openings share one mechanism that lets people through in turn.

A device has one or more checkpoints, and each checkpoint has a queue. A walking model follows the `orders`, submits
steps for `admission`, and knows nothing of the kinds of device.
"""
