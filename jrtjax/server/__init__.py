"""The desk: a server that books, plans and dispatches days, and the pages that people use it through."""
