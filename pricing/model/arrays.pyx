"""Copies between NumPy arrays and C++ vectors."""

import numpy as np

from cpython.bytearray cimport PyByteArray_FromStringAndSize


cdef vector[int] ints_of(array) except *:
    cdef bytes raw = np.asarray(array, dtype=np.int32).tobytes()
    cdef const int* first = <const int*><const char*>raw
    cdef vector[int] values
    values.assign(first, first + len(raw) // sizeof(int))
    return values


cdef vector[double] floats_of(array) except *:
    cdef bytes raw = np.asarray(array, dtype=np.float64).tobytes()
    cdef const double* first = <const double*><const char*>raw
    cdef vector[double] values
    values.assign(first, first + len(raw) // sizeof(double))
    return values


cdef object int_array(const vector[int]& values):
    raw = PyByteArray_FromStringAndSize(<char*>values.const_data(), values.size() * sizeof(int))
    return np.frombuffer(raw, dtype=np.int32)


cdef object float_array(const vector[double]& values):
    raw = PyByteArray_FromStringAndSize(<char*>values.const_data(), values.size() * sizeof(double))
    return np.frombuffer(raw, dtype=np.float64)
