/* The optional compiled kernels: argument passing only. The loops are in the headers.
 *
 * Callers guarantee contiguous arrays of matching lengths; only item types are checked here.
 */
#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* A function that is also compiled for AVX2, and chosen when the module loads. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define WIDE __attribute__((target_clones("avx2", "default"))) static
#else
#define WIDE static
#endif

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address, 0, 1) /* into L2, which can await more */
#define UNROLLED _Pragma("GCC unroll 4")
#else
#define PREFETCH(address) ((void)(address))
#define UNROLLED
#endif

#ifdef _MSC_VER /* which knows the C99 keyword only under /std:c11 */
#define restrict __restrict
#endif

#include "graphs.h"
#include "vectors.h"
#include "products.h"

#define MOST 16
#define LONG_WORK 200000 /* below this many items, keeping the GIL is cheaper than regaining it */

typedef struct {
    Py_buffer views[MOST];
    int held;
    void *array[MOST];
    Py_ssize_t length[MOST];
    double number[MOST];
    PyThreadState *thread;
} Call;

static PyObject *leave(Call *call, double value) {
    if (call->thread) PyEval_RestoreThread(call->thread);
    while (call->held) PyBuffer_Release(&call->views[--call->held]);
    return PyErr_Occurred() ? NULL : PyFloat_FromDouble(value);
}

/* Kinds: n a number, i an int32 array, d a float64 array; capitals are written to. None is NULL. */
static int enter(Call *call, PyObject *const *args, Py_ssize_t count, const char *kinds) {
    Py_ssize_t longest = 0;
    call->held = 0;
    call->thread = NULL;
    if (count != (Py_ssize_t)strlen(kinds)) PyErr_SetString(PyExc_TypeError, "wrong argument count");
    for (Py_ssize_t k = 0; k < count && !PyErr_Occurred(); k++) {
        char kind = kinds[k];
        Py_buffer *view = &call->views[call->held];
        call->array[k] = NULL;
        call->length[k] = 0;
        if (kind == 'n') {
            call->number[k] = PyFloat_AsDouble(args[k]);
        } else if (args[k] != Py_None &&
                   PyObject_GetBuffer(args[k], view, kind < 'a' ? PyBUF_CONTIG : PyBUF_CONTIG_RO) == 0) {
            Py_ssize_t size = kind == 'i' || kind == 'I' ? 4 : 8;
            call->held++;
            if (view->itemsize != size) PyErr_SetString(PyExc_TypeError, "wrong array type");
            call->array[k] = view->buf;
            call->length[k] = view->len / size;
            if (call->length[k] > longest) longest = call->length[k];
        }
    }
    if (PyErr_Occurred()) {
        leave(call, 0);
        return 0;
    }
    if (longest > LONG_WORK) call->thread = PyEval_SaveThread();
    return 1;
}

static PyObject *leave_unless_out_of_memory(Call *call, int value) {
    PyObject *result = leave(call, value);
    if (value >= 0 || !result) return result;
    Py_DECREF(result);
    return PyErr_NoMemory();
}

#define KERNEL(name, kinds, finish, expression)                                          \
    static PyObject *py_##name(PyObject *self, PyObject *const *args, Py_ssize_t count) { \
        Call c;                                                                          \
        if (!enter(&c, args, count, kinds)) return NULL;                                 \
        return finish(&c, expression);                                                   \
    }
#define A(k) c.array[k]
#define N(k) c.number[k]
#define LEN(k) ((int32_t)c.length[k])
#define ROWS (Rows){A(0), A(1), A(2), A(3), A(4), LEN(3), LEN(1), LEN(4) / 2}

KERNEL(gather, "iidiDdnD", leave, gather(ROWS, A(5), N(6), A(7)))
KERNEL(scatter, "iidiDdD", leave, scatter(ROWS, A(5), A(6)))
KERNEL(gram, "iidiDdndD", leave, gram(ROWS, A(5), N(6), A(7), A(8)))
KERNEL(whole_gram, "iidiDdnddD", leave, whole_gram(ROWS, LEN(5), A(5), N(6), A(7), A(8), A(9)))
KERNEL(gram_block, "iidiDdddDD", leave, gram_block(ROWS, LEN(6), A(5), A(6), A(7), A(8), A(9)))
KERNEL(sweep, "iidiDdndDDD", leave, sweep(ROWS, A(5), N(6), A(7), A(8), A(9), A(10)))
KERNEL(dot, "dd", leave, dot(LEN(0), A(0), A(1)))
KERNEL(total, "d", leave, total(LEN(0), A(0)))
KERNEL(deviation, "d", leave, deviation(LEN(0), A(0)))
KERNEL(spread, "d", leave, spread(LEN(0), A(0)))
KERNEL(ratio_range, "dd", leave, ratio_range(LEN(0), A(0), A(1)))
KERNEL(distance, "ndnd", leave, distance(LEN(1), N(0), A(1), N(2), A(3)))
KERNEL(cg_advance, "ndddDD", leave, cg_advance(LEN(1), N(0), A(1), A(2), A(3), A(4), A(5)))
KERNEL(cg_turn, "nddD", leave, cg_turn(LEN(1), N(0), A(1), A(2), A(3)))
KERNEL(newton_terms, "nnddddDDD", leave,
       newton_terms(LEN(2), N(0), N(1), A(2), A(3), A(4), A(5), A(6), A(7), A(8)))
KERNEL(excess_along, "ddd", leave, excess_along(LEN(0), A(0), A(1), A(2)))
KERNEL(combine, "ndnD", leave, combine(LEN(1), N(0), A(1), N(2), A(3)))
KERNEL(is_symmetric, "iid", leave_unless_out_of_memory, is_symmetric(LEN(0) - 1, A(0), A(1), A(2)))
KERNEL(max_flow, "iiDDDn", leave_unless_out_of_memory,
       max_flow(LEN(2), LEN(3), A(0), A(1), A(2), A(3), A(4), (int)N(5)))
KERNEL(longest_paths, "iidD", leave, longest_paths(LEN(0), A(0), A(1), A(2), A(3)))

#define ENTRY(name) {#name, (PyCFunction)(void (*)(void))py_##name, METH_FASTCALL, NULL}
static PyMethodDef methods[] = {
    ENTRY(gather), ENTRY(scatter), ENTRY(gram), ENTRY(whole_gram), ENTRY(gram_block), ENTRY(sweep),
    ENTRY(dot), ENTRY(total), ENTRY(deviation), ENTRY(spread), ENTRY(ratio_range), ENTRY(distance),
    ENTRY(excess_along), ENTRY(combine), ENTRY(cg_advance), ENTRY(cg_turn), ENTRY(newton_terms),
    ENTRY(is_symmetric), ENTRY(max_flow), ENTRY(longest_paths),
    {NULL, NULL, 0, NULL},
};
static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_native", NULL, 0, methods};

PyMODINIT_FUNC PyInit__native(void) { return PyModuleDef_Init(&module); }
