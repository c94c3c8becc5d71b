"""Whether and when a route can be driven, and what it costs: the one home of every rule."""
