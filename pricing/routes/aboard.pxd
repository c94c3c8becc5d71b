from pricing.model.instance cimport Problem, Vehicle


# Whether the vehicle may make these stops in this order, whatever their times: capacity, range and trips' Terms.
cdef bint carries(const Problem* problem, const Vehicle* vehicle, const int* nodes, int length) noexcept nogil

# A block is a sequence of stops of which all but the last leave someone aboard. This raises its `times`, which start no
# earlier than its windows, until it keeps its order and the limits on rides and idling. Returns whether it then
# keeps its windows. `scratch` has room for one int a trip.
cdef bint time_block(const Problem* problem, const int* nodes, int length, int* scratch, int* times) noexcept nogil

# Whether those who are aboard after such stops, at these earliest times, can still keep their ride limits.
cdef bint open_rides_can_hold(const Problem* problem, const int* nodes, int length, const int* times) noexcept nogil
