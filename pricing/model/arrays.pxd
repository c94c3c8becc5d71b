from libcpp.vector cimport vector

# Copies between NumPy and C++. Memoryviews would save the copy, but each module that has one compiles far slower.
cdef vector[int] ints_of(array) except *
cdef vector[double] floats_of(array) except *
cdef object int_array(const vector[int]& values)
cdef object float_array(const vector[double]& values)
