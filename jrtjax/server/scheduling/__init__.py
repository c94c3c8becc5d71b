"""What a booking, a change or an event on the road makes of a day. Nothing here waits, or stores anything."""
