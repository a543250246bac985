"""Each model in plain Python, written from its rules. Given the same draws, the kernels agree step for step."""
