"""The arc model in HiGHS, which is exact on small days. It shares no rule with the kernels."""
