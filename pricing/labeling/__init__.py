"""The pricing problem: the state graph, completion bounds, labels and their dominance, and the paper's pricer."""
