"""The guesses of `init`: what an export's headers, codes and times seem to mean."""
