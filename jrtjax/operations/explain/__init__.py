"""Why a trip is unserved, and the other times at which its rider would fit."""
