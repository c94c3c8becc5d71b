from libcpp.vector cimport vector


cdef class Pull:
    cdef vector[float] flow   # By arc number: a running mean of the shares of the columns that use it.
    cdef vector[float] bonus  # By arc number.
