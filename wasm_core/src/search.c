/* Exact nearest neighbour: a k-d tree with a bounding box on every node. A leaf is stored dimension
 * by dimension, so its vectors are measured together and abandoned together.
 *
 * Nodes are in preorder. A node of n leaves gives n / 2 to its left child, which follows it. */

#define LEAF 32
#define VARIANCE_SAMPLES 128

struct qw_index {
    int32_t width, leaves;
    float data[]; /* boxes (lows, then highs), leaves, and the order used while building */
};

typedef struct { qw_index *index; const float *vectors; int32_t *order; } builder;

static inline int32_t box_at(const qw_index *index, int32_t node) { return 2 * node * index->width; }

static inline int32_t leaf_at(const qw_index *index, int32_t leaf) {
    return box_at(index, 2 * index->leaves - 1) + leaf * LEAF * index->width;
}

int32_t qw_index_bytes(int32_t count, int32_t width) {
    int32_t leaves = (count + LEAF - 1) / LEAF;
    return (int32_t)sizeof(qw_index) + 4 * leaves * (4 * width + LEAF * width + LEAF);
}

static inline float coordinate(const builder *b, int32_t place, int dimension) {
    return b->vectors[b->order[place] * b->index->width + dimension];
}

static int widest_dimension(const builder *b, int32_t from, int32_t to) {
    int32_t stride = (to - from) / VARIANCE_SAMPLES + 1;
    int widest = 0;
    float most = -1;
    for (int dimension = 0; dimension < b->index->width; dimension++) {
        float sum = 0, squares = 0, count = 0, first = coordinate(b, from, dimension);
        for (int32_t place = from; place < to; place += stride, count++) {
            float value = coordinate(b, place, dimension) - first;
            sum += value, squares += value * value;
        }
        float spread = squares - sum * sum / count;
        if (spread > most) most = spread, widest = dimension;
    }
    return widest;
}

/* Hoare's selection, with scattered pivots so that sorted sets are not its worst case. */
static void partition_at(const builder *b, int32_t low, int32_t high, int32_t middle, int dimension) {
    for (uint32_t random = 1; low < high;) {
        random = random * 1664525u + 1013904223u;
        float pivot = coordinate(b, low + (int32_t)((random >> 8) % (uint32_t)(high - low + 1)), dimension);
        int32_t left = low, right = high;
        while (left <= right) {
            while (coordinate(b, left, dimension) < pivot) left++;
            while (coordinate(b, right, dimension) > pivot) right--;
            if (left > right) break;
            int32_t held = b->order[left];
            b->order[left++] = b->order[right];
            b->order[right--] = held;
        }
        if (right < middle) low = left;
        if (middle < left) high = right;
    }
}

static void build(const builder *b, int32_t node, int32_t first, int32_t leaves) {
    qw_index *index = b->index;
    int32_t width = index->width, from = first * LEAF, to = from + leaves * LEAF, half = leaves / 2;
    float *low = index->data + box_at(index, node), *high = low + width;
    if (leaves == 1) {
        float *stored = index->data + leaf_at(index, first);
        for (int dimension = 0; dimension < width; dimension++) {
            low[dimension] = high[dimension] = coordinate(b, from, dimension);
            for (int32_t place = from; place < to; place++) {
                float value = *stored++ = coordinate(b, place, dimension);
                low[dimension] = smaller(low[dimension], value);
                high[dimension] = larger(high[dimension], value);
            }
        }
        return;
    }
    partition_at(b, from, to - 1, from + half * LEAF, widest_dimension(b, from, to));
    build(b, node + 1, first, half);
    build(b, node + 2 * half, first + half, leaves - half);
    const float *left = index->data + box_at(index, node + 1);
    const float *right = index->data + box_at(index, node + 2 * half);
    for (int dimension = 0; dimension < width; dimension++) {
        low[dimension] = smaller(left[dimension], right[dimension]);
        high[dimension] = larger(left[width + dimension], right[width + dimension]);
    }
}

void qw_index_init(qw_index *index, const float *vectors, int32_t count, int32_t width) {
    index->width = width;
    index->leaves = (count + LEAF - 1) / LEAF;
    builder b = {index, vectors, (int32_t *)(index->data + leaf_at(index, index->leaves))};
    /* Repeats fill the last leaf; they cannot change the answer. */
    for (int32_t place = 0; place < index->leaves * LEAF; place++) b.order[place] = place % count;
    build(&b, 0, 0, index->leaves);
}

static inline float box_distance(const qw_index *index, int32_t node, const float *query) {
    const v4 *low = (const v4 *)(index->data + box_at(index, node)), *high = low + index->width / 4;
    v4 total = splat(0);
    for (int i = 0; i < index->width / 4; i++) {
        v4 point = ((const v4 *)query)[i];
        v4 outside = positive(low[i] - point) + positive(point - high[i]);
        total += outside * outside;
    }
    return sum4(total);
}

static inline float search_leaf(const qw_index *index, int32_t leaf, const float *query, float best) {
    const v4 *stored = (const v4 *)(index->data + leaf_at(index, leaf));
    v4 total[LEAF / 4] = {0};
    for (int dimension = 0; dimension < index->width; dimension += 4) {
        for (int step = 0; step < 4; step++, stored += LEAF / 4) {
            v4 point = splat(query[dimension + step]);
#pragma GCC unroll 8
            for (int i = 0; i < LEAF / 4; i++) total[i] += (stored[i] - point) * (stored[i] - point);
        }
        i4 hopeful = {0};
#pragma GCC unroll 8
        for (int i = 0; i < LEAF / 4; i++) hopeful |= total[i] < splat(best);
        if (!(hopeful[0] | hopeful[1] | hopeful[2] | hopeful[3])) return best;
    }
    for (int i = 0; i < LEAF; i++) best = smaller(best, total[i / 4][i % 4]);
    return best;
}

static float search(const qw_index *index, int32_t node, int32_t first, int32_t leaves, const float *query, float best) {
    if (leaves == 1) return search_leaf(index, first, query, best);
    int32_t half = leaves / 2;
    int32_t nodes[2] = {node + 1, node + 2 * half}, firsts[2] = {first, first + half};
    int32_t counts[2] = {half, leaves - half};
    float bounds[2] = {box_distance(index, nodes[0], query), box_distance(index, nodes[1], query)};
    for (int turn = 0, side = bounds[1] < bounds[0]; turn < 2; turn++, side = !side)
        if (bounds[side] < best) best = search(index, nodes[side], firsts[side], counts[side], query, best);
    return best;
}

double qw_index_nearest(const qw_index *index, const float *query, double limit) {
    float bound = (float)(limit * limit), best = search(index, 0, 0, index->leaves, query, bound);
    return best < bound ? root(best) : limit;
}
