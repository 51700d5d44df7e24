/* Four-lane arithmetic, which compilers turn into SSE, NEON or WebAssembly SIMD. Both targets do
 * the same operations in the same order (no fused multiply-add, no library logarithm), so they
 * reach the same decisions. */

typedef float v4 __attribute__((vector_size(16), aligned(4), may_alias));
typedef int32_t i4 __attribute__((vector_size(16), aligned(4)));

/* The WebAssembly build has no libc headers; Pyodide supplies these when it loads the module. */
double cos(double);
double sin(double);

#define PI 3.14159265358979323846

static inline v4 splat(float x) { return (v4){x, x, x, x}; }
static inline float sum4(v4 v) { return (v[0] + v[1]) + (v[2] + v[3]); }
static inline float dot(v4 a, v4 b) { return sum4(a * b); }
static inline float larger(float a, float b) { return a > b ? a : b; }
static inline float smaller(float a, float b) { return a < b ? a : b; }
static inline float root(float x) { return __builtin_sqrtf(larger(x, 0)); }
static inline v4 positive(v4 v) { return (v4)((i4)v & (v > splat(0))); }
static inline v4 magnitude(v4 v) { return (v4)((i4)v & 0x7fffffff); }
static inline v4 axes_of(const double *row) {
    return (v4){(float)row[1], (float)row[2], (float)row[3], 0};
}

static inline v4 within(v4 v, float limit) {
    i4 over = magnitude(v) > splat(limit), edge = ((i4)v & ~0x7fffffff) | (i4)splat(limit);
    return (v4)((edge & over) | ((i4)v & ~over));
}

/* Within 1e-4: Lambert's continued fraction, cut after seven terms and held where it nears 1. */
static inline v4 tanh4(v4 x) {
    x = within(x, 4.97f);
    v4 s = x * x;
    return x * (135135.0f + s * (17325.0f + s * (378.0f + s))) /
           (135135.0f + s * (62370.0f + s * (3150.0f + s * 28.0f)));
}

static inline v4 sigmoid4(v4 x) { return 0.5f + 0.5f * tanh4(0.5f * x); }

/* Natural logarithm of positive numbers, within 2e-5: the exponent, plus the series of
 * 2 atanh((m - 1) / (m + 1)) for the mantissa m. */
static inline v4 log4(v4 x) {
    v4 exponent = __builtin_convertvector(((i4)x >> 23) - 127, v4);
    v4 mantissa = (v4)(((i4)x & 0x007fffff) | 0x3f800000);
    v4 s = (mantissa - 1.0f) / (mantissa + 1.0f), s2 = s * s;
    return exponent * 0.69314718f + s * (2.0f + s2 * (2.0f / 3 + s2 * (0.4f + s2 * (2.0f / 7))));
}
