/* The interface of QuakeWake's kernels. Both Python bindings are derived from this file, so it
 * holds only enums with explicit values, opaque types and plain prototypes.
 *
 * The caller owns all memory: it asks `*_bytes` for a size, and keeps that block (8-byte aligned)
 * and every buffer given to `*_init` alive and in place. Nothing here allocates, and nothing
 * fails: arguments are checked in Python. Times are seconds, accelerations m/s². */
#ifndef QUAKEWAKE_H
#define QUAKEWAKE_H
#include <stdint.h>

enum qw_size {
    QW_RATE_HZ = 50,
    QW_HOP_SAMPLES = 6,
    QW_FEATURES = 140, /* what a plain network sees; the first of the model's inputs */
    QW_INPUTS = 180,
    QW_MODEL_WIDTH = 64,
    QW_MODEL_CELLS = 48,
    QW_MEMORY_HOPS = 128,
    QW_LULL_HOPS = 16,
    QW_VECTOR = 32,
    QW_ED_VECTOR = 36,
    QW_LAYER_MAX = 256,
    QW_LAYER_PAD = 16
};

/* Places in a stream's report, an array of doubles. */
enum qw_report {
    QW_NEWS = 0,            /* bits of qw_news */
    QW_AT_S = 1,            /* time of the newest sample used */
    QW_HOPS = 2,            /* hops since the start */
    QW_GAPS = 3,            /* stalls and clock jumps since the start */
    QW_MOVING = 4,          /* 1 if this hop stands out from the sensor's noise */
    QW_RATIO = 5,           /* largest STA/LTA of this hop */
    QW_ONSET_S = 6,         /* when STA/LTA last began to rise */
    QW_PEAK_MS2 = 7,        /* largest horizontal acceleration of this hop */
    QW_SINCE_REST_S = 8,    /* since the phone last lay still */
    QW_SINCE_STEADY_S = 9,  /* since it last lay still but for vibration above 2 Hz */
    QW_UP = 10,             /* three places: the unit vertical in device axes */
    QW_RECENT_PEAK_MS2 = 13, /* this and the rest only with QW_NEWS_HOP; horizontal, 3.8 s */
    QW_RECENT_ANY_MS2 = 14, /* the larger of the horizontal and vertical peaks, 3.8 s */
    QW_POWER = 15,          /* mean square, 1.2 s */
    QW_SLOW_POWER = 16,     /* mean square, 3.8 s */
    QW_TURN_MS2 = 17,       /* horizontal shift of the last 1.2 s mean from that 2.9-7.7 s ago */
    QW_LOW_POWER = 18,      /* horizontal mean square from 0.3 to 7 Hz, 0.36 s */
    QW_QUIET_BEFORE_S = 19, /* length of the last spell of rest, up to 12 s */
    QW_IRREGULARITY = 20,   /* near 0 if the last 3.8 s repeat, near 1 if not */
    QW_REPORT = 21
};

enum qw_news { QW_NEWS_HOP = 1, QW_NEWS_STAGE = 2 };

enum qw_blast_state { QW_SENSING = 0, QW_TRIGGERING = 1, QW_RECORDING = 2 };

typedef struct qw_resampler qw_resampler;
typedef struct qw_stream qw_stream;
typedef struct qw_stage qw_stage;
typedef struct qw_model qw_model;
typedef struct qw_index qw_index;

/* Uneven rows (t, x, y, z) to even ones. Rows that are not finite, or slightly out of order, are
 * dropped. Nothing is invented across a gap: the grid restarts after it. With `averaging`, fast
 * input is averaged and not just sampled. Call `next` until it returns 0 after each `feed`. */
int32_t qw_resampler_bytes(void);
void qw_resampler_init(qw_resampler *resampler, double rate_hz, int32_t averaging);
int32_t qw_resampler_feed(qw_resampler *resampler, const double *sample);
int32_t qw_resampler_next(qw_resampler *resampler, double *row);

/* Resampling, vertical, filters, rest, STA/LTA and features, hop by hop. `push` reads `samples`
 * from row `start` until there is news, and returns the row to resume from, or -1 when all are
 * read. A hop is news if the phone moves soon after lying steady, or while `watch` is on.
 * `features` has room for QW_INPUTS. */
int32_t qw_stream_bytes(void);
void qw_stream_init(qw_stream *stream, double *report, float *features);
void qw_stream_tune(qw_stream *stream, double sta_s, double lta_s, double lta_ceiling, double listen_s);
void qw_stream_watch(qw_stream *stream, int32_t on);
void qw_stream_ignore(qw_stream *stream, double start_s, double end_s);
void qw_stream_attach(qw_stream *stream, qw_stage *stage);
int32_t qw_stream_push(qw_stream *stream, const double *samples, int32_t count, int32_t start);
void qw_stream_vector(const qw_stream *stream, float *vector);

/* Stages are the published detectors' own kernels. Attached to a stream, each sees its samples at
 * a rate of its own, and makes news by writing `out`. */

/* `out` is the QW_ED_VECTOR numbers of each block. */
int32_t qw_ed_bytes(int32_t block);
void qw_ed_init(qw_stage *stage, float *out, double rate_hz, int32_t block, int32_t skip, double keep, double noise_ms2);

/* `out[0]` is the lesser of x's and y's distance from their running means, when over `limit`. */
int32_t qw_macseis_bytes(int32_t window);
void qw_macseis_init(qw_stage *stage, float *out, double rate_hz, int32_t window);
void qw_macseis_tune(qw_stage *stage, double limit_ms2);

/* `out[0]` is the qw_blast_state just entered. Lengths are in samples; `filter_hz` 0 is none. */
int32_t qw_blast_bytes(int32_t buffer);
void qw_blast_init(qw_stage *stage, float *out, double rate_hz, int32_t stable, int32_t buffer, int32_t longest, double filter_hz);
void qw_blast_tune(qw_stage *stage, double stability, double trigger_ms2, double detrigger_ms2, int32_t votes);

/* The first output of a ReLU network, before any squashing. `widths` has `layers` + 1 entries, at
 * most QW_LAYER_MAX each. For each layer, and each group of QW_LAYER_PAD outputs (zero-padded),
 * `weights` holds the group's biases and then its weights input by input. */
double qw_network_run(const int32_t *widths, int32_t layers, const float *weights, const float *input);

/* The default detector's model: a ReLU layer of QW_MODEL_WIDTH, an LSTM of QW_MODEL_CELLS, and one
 * output, the score. `weights` holds the three layers as a network's are held; the LSTM's outputs
 * are its input, forget, cell and output gates, and its inputs end with its own last outputs.
 * `step` takes the inputs of the stream's hop number `hop`. It remembers at most QW_MEMORY_HOPS
 * steps, and nothing from before a lull of more than QW_LULL_HOPS. */
int32_t qw_model_bytes(void);
void qw_model_init(qw_model *model, const float *weights);
double qw_model_step(qw_model *model, const float *inputs, double hop);

/* Exact nearest neighbour. `width` is a multiple of 4, `count` at least 1; the vectors are copied.
 * `nearest` returns the Euclidean distance, or `limit` if nothing is nearer than that. */
int32_t qw_index_bytes(int32_t count, int32_t width);
void qw_index_init(qw_index *index, const float *vectors, int32_t count, int32_t width);
double qw_index_nearest(const qw_index *index, const float *query, double limit);

#endif
