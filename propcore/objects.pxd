from cpython.object cimport PyObject, PyObject_GenericSetAttr, PyTypeObject

cdef extern from "Python.h":
    object PyType_GenericAlloc(PyTypeObject* kind, Py_ssize_t items)
    int PyObject_GC_IsTracked(object item)
    void PyObject_GC_UnTrack(void* item)

cdef inline object blank(kind):
    return PyType_GenericAlloc(<PyTypeObject*>kind, 0)

cdef inline int put(owner, name, value) except -1:
    return PyObject_GenericSetAttr(owner, name, value)

cdef inline bint may_be_in_cycle(item) noexcept:
    return PyObject_GC_IsTracked(item)

cdef inline void hide_from_collector(item) noexcept:
    if PyObject_GC_IsTracked(item):
        PyObject_GC_UnTrack(<PyObject*>item)

cdef inline Py_ssize_t identity(item) noexcept:
    return <Py_ssize_t><PyObject*>item
