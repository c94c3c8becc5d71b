"""Standing orders: trips that a rider makes every week, which are promised before a day takes any other booking."""
