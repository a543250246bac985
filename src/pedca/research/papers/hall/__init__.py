"""Reproduce Ji et al. (2013), section 3.1: a hall with one exit, without and with belts."""
