"""Run the 16 verification tests of RiMEA, the German guideline for evacuation analysis."""
