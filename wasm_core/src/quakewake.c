/* The one translation unit, so that the per-sample path is inlined across kernels. Each part uses
 * only those above it. */
#include "quakewake.h"

#include "simd.c"
#include "filter.c"
#include "resample.c"
#include "motion.c"
#include "features.c"
#include "moment.c"
#include "stream.c"
#include "ed.c"
#include "macseis.c"
#include "blast.c"
#include "network.c"
#include "model.c"
#include "search.c"
