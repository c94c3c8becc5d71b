"""The paper's experiments: evaluation, tuning and explaining."""
