"""What is done with a schedule: the live day and its events, reasons and offers for unserved riders, fleet sizing."""
