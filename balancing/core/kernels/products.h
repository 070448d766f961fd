/* Sparse products and vector loops. `gram` and `sweep` use each row twice while it is in cache. */

/* The rows `order[0..count)` of a CSR matrix. `data` is NULL when every entry is 1.
 * `pairs` is NULL, or room for two numbers a column when the matrix is too large for the cache.
 */
typedef struct {
    const int32_t *indptr, *indices;
    const double *data;
    const int32_t *order;
    double *pairs;
    int32_t count, nnz, cols;
} Rows;

#define EACH_ROW(A)                                    \
    for (int32_t at = 0, i, first, end; at < A.count && \
         (i = A.order[at], first = A.indptr[i], end = A.indptr[i + 1], 1); at++)

static inline double row_dot(const Rows *A, int32_t k, int32_t end, const double *x) {
    const int32_t *j = A->indices;
    const double *a = A->data;
    double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
    if (end - k < 3) { /* most rows of a network */
        if (end > k) s0 = a ? a[k] * x[j[k]] : x[j[k]];
        if (end > k + 1) s0 += a ? a[k + 1] * x[j[k + 1]] : x[j[k + 1]];
        return s0;
    }
    if (a) {
        for (; k + 4 <= end; k += 4) {
            s0 += a[k] * x[j[k]];
            s1 += a[k + 1] * x[j[k + 1]];
            s2 += a[k + 2] * x[j[k + 2]];
            s3 += a[k + 3] * x[j[k + 3]];
        }
        for (; k < end; k++) s0 += a[k] * x[j[k]];
    } else {
        for (; k + 4 <= end; k += 4) {
            s0 += x[j[k]];
            s1 += x[j[k + 1]];
            s2 += x[j[k + 2]];
            s3 += x[j[k + 3]];
        }
        for (; k < end; k++) s0 += x[j[k]];
    }
    return (s0 + s1) + (s2 + s3);
}

static inline void row_add(const Rows *A, int32_t k, int32_t end, double t, double *out) {
    const int32_t *j = A->indices;
    const double *a = A->data;
    if (end - k < 3) {
        if (end > k) out[j[k]] += a ? a[k] * t : t;
        if (end > k + 1) out[j[k + 1]] += a ? a[k + 1] * t : t;
    } else if (a) {
        for (; k + 4 <= end; k += 4) {
            out[j[k]] += a[k] * t;
            out[j[k + 1]] += a[k + 1] * t;
            out[j[k + 2]] += a[k + 2] * t;
            out[j[k + 3]] += a[k + 3] * t;
        }
        for (; k < end; k++) out[j[k]] += a[k] * t;
    } else {
        for (; k + 4 <= end; k += 4) {
            out[j[k]] += t;
            out[j[k + 1]] += t;
            out[j[k + 2]] += t;
            out[j[k + 3]] += t;
        }
        for (; k < end; k++) out[j[k]] += t;
    }
}

/* out = Ax + shift */
static double gather(Rows A, const double *x, double shift, double *out) {
    EACH_ROW(A) out[i] = row_dot(&A, first, end, x) + shift;
    return 0;
}

/* out += A'y */
static double scatter(Rows A, const double *y, double *out) {
    EACH_ROW(A) row_add(&A, first, end, y[i], out);
    return 0;
}

#define AHEAD 192

/* `gram` (r is NULL) or `sweep` for a large matrix. Keeping x[j] beside out[j] makes one cache miss
 * serve both, and it is requested AHEAD entries early. The rows must come in their natural order.
 */
static double by_pairs(Rows A, const double *x, double shift, const double *w, double *r,
                       double *out, double *squares) {
    const int32_t *j = A.indices;
    double *z = A.pairs, sum = 0;
    for (size_t k = 0; k < (size_t)A.cols; k++) z[2 * k] = x[k], z[2 * k + 1] = 0;
    EACH_ROW(A) {
        double s = 0, t;
        int32_t ahead = end < A.nnz - AHEAD ? AHEAD : 0;
        for (int32_t k = first; k < end; k++) {
            PREFETCH(z + 2 * (size_t)j[k + ahead]);
            if (squares) PREFETCH(squares + j[k + ahead]);
            s += (A.data ? A.data[k] : 1) * z[2 * (size_t)j[k]];
        }
        s += shift;
        if (r) s = 1 / s;
        sum += t = w[i] * s;
        if (r) r[i] = t;
        for (int32_t k = first; k < end; k++) {
            double a = A.data ? A.data[k] : 1;
            z[2 * (size_t)j[k] + 1] += a * t;
            if (squares) squares[j[k]] += a * t * (a * s);
        }
    }
    for (size_t k = 0; k < (size_t)A.cols; k++) out[k] += z[2 * k + 1];
    return sum;
}

/* With t = w(Ax + shift): out += A't. Returns sum(t). */
static double gram(Rows A, const double *x, double shift, const double *w, double *out) {
    double sum = 0;
    if (A.pairs) return by_pairs(A, x, shift, w, NULL, out, NULL);
    EACH_ROW(A) {
        double t = w[i] * (row_dot(&A, first, end, x) + shift);
        row_add(&A, first, end, t, out);
        sum += t;
    }
    return sum;
}

WIDE double multiply_and_total(ptrdiff_t n, const double *d, const double *x, double *__restrict out) {
    FOLD(sum, 0, PLUS, out[k] = d ? d[k] * x[k] : 0, x[k])
    return sum;
}

WIDE void add_constant(ptrdiff_t n, double constant, double *out) {
    for (ptrdiff_t k = 0; k < n; k++) out[k] += constant;
}

/* out = B'(w Bx) + dx for B = A + gamma, when A holds all the rows. d may be NULL.
 * Not WIDE: compiled for AVX2, the indexed loops of `gram` run at a third of the speed.
 */
static double whole_gram(Rows A, ptrdiff_t n, const double *x, double gamma, const double *w,
                         const double *d, double *out) {
    double sum = multiply_and_total(n, d, x, out);
    sum = gram(A, x, gamma ? gamma * sum : 0, w, out);
    if (gamma) add_constant(n, gamma * sum, out);
    return 0;
}

#ifdef __GNUC__ /* which would leave the short loops below scalar */
typedef double Lanes __attribute__((vector_size(32), aligned(8), may_alias));
#else
typedef double Lanes;
#endif

#define BLOCK_AHEAD 24 /* entries */

/* One row's part of `gram_block`, for the columns from `done` on, `count` of Type at a time.
 * Since that is a constant, t stays in registers.
 */
#define GRAM_COLUMNS(Type, count)                                                     \
    while (done + (count) * sizeof(Type) / sizeof(double) <= width) {                 \
        Type t[count];                                                                \
        for (int l = 0; l < (count); l++) t[l] = ((const Type *)(shift + done))[l];   \
        for (int32_t k = first; k < end; k++) {                                       \
            const Type *from = (const Type *)(x + width * j[k] + done);               \
            double a = A.data ? A.data[k] : 1;                                        \
            for (size_t l = 0; ahead && l < sizeof t; l += 64) {                      \
                PREFETCH((const char *)(x + width * j[k + ahead] + done) + l);        \
                PREFETCH((const char *)(out + width * j[k + ahead] + done) + l);      \
            }                                                                         \
            for (int l = 0; l < (count); l++) t[l] += a * from[l];                    \
        }                                                                             \
        for (int l = 0; l < (count); l++) ((Type *)(sums + done))[l] += t[l] *= w[i]; \
        for (int32_t k = first; k < end; k++) {                                       \
            Type *to = (Type *)(out + width * j[k] + done);                           \
            double a = A.data ? A.data[k] : 1;                                        \
            for (int l = 0; l < (count); l++) to[l] += a * t[l];                      \
        }                                                                             \
        done += sizeof t / (sizeof(double));                                          \
    }

/* `gram` for the `width` columns of a row-major block. The sums of t go to `sums`. */
WIDE double gram_block(Rows A, size_t width, const double *x, const double *shift, const double *w,
                       double *__restrict out, double *__restrict sums) {
    const int32_t *j = A.indices;
    EACH_ROW(A) {
        int32_t ahead = A.pairs && end < A.nnz - BLOCK_AHEAD ? BLOCK_AHEAD : 0;
        size_t done = 0;
        GRAM_COLUMNS(Lanes, 4)
        GRAM_COLUMNS(Lanes, 2)
        GRAM_COLUMNS(Lanes, 1)
        GRAM_COLUMNS(double, 2)
        GRAM_COLUMNS(double, 1)
    }
    return 0;
}

/* r = p/(Ac + shift), out += A'r and, if asked for, squares += (A.*A)'(r*r/p). */
static double sweep(Rows A, const double *c, double shift, const double *p, double *r, double *out,
                    double *squares) {
    if (A.pairs) return by_pairs(A, c, shift, p, r, out, squares);
    EACH_ROW(A) {
        double inverse = 1 / (row_dot(&A, first, end, c) + shift), t = r[i] = p[i] * inverse;
        if (!squares) {
            row_add(&A, first, end, t, out);
        } else if (A.data) {
            for (int32_t k = first; k < end; k++) {
                double entry = A.data[k] * t;
                out[A.indices[k]] += entry;
                squares[A.indices[k]] += entry * (A.data[k] * inverse);
            }
        } else {
            for (int32_t k = first; k < end; k++) {
                out[A.indices[k]] += t;
                squares[A.indices[k]] += t * inverse;
            }
        }
    }
    return 0;
}
