"""Reproduce Ji et al. (2013), section 3.2: opposite streams in an underpass, without and with a belt."""
