"""Whether and when a route can be driven, and what it costs. The search and pricing both take each rule from here."""
