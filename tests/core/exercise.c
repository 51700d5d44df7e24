/* Drives every kernel with ordinary and hostile input, in blocks of exactly the size each asks
 * for, so that the sanitizers see any step outside them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "quakewake.c"

static double uniform(void) { return rand() / (double)RAND_MAX; }

static float *noise(int count) {
    float *values = malloc(sizeof(float) * (size_t)count);
    for (int i = 0; i < count; i++) values[i] = (float)(rand() % 9 - 4) / 4;
    return values;
}

static qw_stage *make_stage(int kind, float *out) {
    qw_stage *stage = NULL;
    if (kind == 1) {
        qw_ed_init(stage = malloc((size_t)qw_ed_bytes(190)), out, 50, 190, 10, 0.8, 0.14);
    } else if (kind == 2) {
        qw_macseis_init(stage = malloc((size_t)qw_macseis_bytes(100)), out, 10, 100);
        qw_macseis_tune(stage, 0.3);
    } else if (kind == 3) {
        qw_blast_init(stage = malloc((size_t)qw_blast_bytes(250)), out, 500, 50, 250, 900, 5);
        qw_blast_tune(stage, 0.01, 0.07, 0.05, 2);
    }
    return stage;
}

static int exercise_stream(int kind) {
    enum { ROWS = 30000 };
    const double odd[] = {NAN, INFINITY, -INFINITY, 1e300, -1e300, 1e17, 0, 1e-320};
    double *samples = malloc(sizeof(double[ROWS][4])), *report = malloc(sizeof(double[QW_REPORT])), t = 0;
    float *features = noise(QW_INPUTS), *vector = noise(QW_VECTOR), *out = noise(kind == 1 ? QW_ED_VECTOR : 1);
    for (int row = 0; row < ROWS; row++) {
        samples[4 * row] = t += rand() % 999 ? uniform() / 30 : 20 * (uniform() - 0.5);
        for (int axis = 1; axis < 4; axis++)
            samples[4 * row + axis] = (axis == 3) * 9.8 + row / 1000 % 2 * 3 * (uniform() - 0.5);
        if (rand() % 500 == 0) samples[4 * row + rand() % 4] = odd[rand() % 8];
    }
    qw_stream *stream = malloc((size_t)qw_stream_bytes());
    qw_stage *stage = make_stage(kind, out);
    qw_stream_init(stream, report, features);
    qw_stream_tune(stream, 0.3, 15, 0.002, 90);
    qw_stream_attach(stream, stage);
    qw_stream_watch(stream, 1);
    for (int span = 0; span < 20; span++) qw_stream_ignore(stream, span * 9, span * 9 + 0.5);
    float *weights = noise((QW_INPUTS + 1) * QW_MODEL_WIDTH + (QW_MODEL_CELLS + 1) * QW_LAYER_PAD +
                           (QW_MODEL_WIDTH + QW_MODEL_CELLS + 1) * 4 * QW_MODEL_CELLS);
    qw_model *model = malloc((size_t)qw_model_bytes());
    qw_model_init(model, weights);
    int news = 0;
    for (int at = 0; (at = qw_stream_push(stream, samples, ROWS, at)) >= 0; news++) {
        qw_stream_vector(stream, vector);
        if (kind == 0 && !isfinite(qw_model_step(model, features, report[QW_HOPS]))) abort();
        for (int i = 0; i < QW_INPUTS; i++)
            if (!isfinite(features[i] + vector[i % QW_VECTOR])) abort();
    }
    free(samples), free(report), free(features), free(vector), free(out), free(stream), free(stage);
    free(weights), free(model);
    return news;
}

int main(void) {
    int news = 0;
    for (int kind = 0; kind < 4; kind++) news += exercise_stream(kind);
    for (int count = 1; count < 3000; count = count * 2 + 1) {
        float *vectors = noise(count * 36), *query = noise(36);
        qw_index *index = malloc((size_t)qw_index_bytes(count, 36));
        qw_index_init(index, vectors, count, 36);
        if (qw_index_nearest(index, vectors, INFINITY) != 0 || qw_index_nearest(index, query, 1e-3) != 1e-3) abort();
        free(vectors), free(query), free(index);
    }
    const int32_t widths[] = {QW_FEATURES, QW_LAYER_MAX, 17, 1};
    float *weights = noise((QW_FEATURES + 1) * QW_LAYER_MAX + (QW_LAYER_MAX + 1) * 32 + 18 * 16), *input = noise(QW_FEATURES);
    if (!isfinite(qw_network_run(widths, 3, weights, input))) abort();
    free(weights), free(input);
    printf("%d\n", news);
    return 0;
}
