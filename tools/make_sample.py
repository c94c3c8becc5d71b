"""Print the packaged sample day's bookings: python tools/make_sample.py > jrtjax/data/sample.csv"""

from jrtjax.learn.generated.generator import generate_day
from jrtjax.learn.generated.shapes import Shape
from jrtjax.problem.clock import format_clock

print(
    "trip_id,rider_id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,"
    "pickup_earliest,pickup_latest,dropoff_earliest,dropoff_latest,seats"
)
for trip in generate_day(Shape(), seed=1)[0]:
    degrees = [f"{value:.5f}" for place in (trip.pickup, trip.dropoff) for value in (place.lat, place.lon)]
    windows = (trip.pickup_window, trip.dropoff_window)
    times = [format_clock(time)[:5] for window in windows for time in (window.earliest, window.latest)]
    print(trip.trip_id, trip.rider_id, *degrees, *times, trip.seats, sep=",")
