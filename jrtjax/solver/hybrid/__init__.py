"""The default method, which joins the search, the dives and the proof."""
