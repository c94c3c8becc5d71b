"""The paper's experiments, on any history."""
