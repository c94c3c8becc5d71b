"""Planning the rest of a day again, around what has already happened."""
