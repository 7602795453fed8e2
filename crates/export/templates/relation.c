#include <math.h>

// The law is written as an implicit relation g(e, t) = 0 between the strain tensor e and the stress
// tensor t. An explicit law, which gives the stress as f(e), has g = f(e) - t.
enum { IS_EXPLICIT = {{ u8::from(*is_explicit) }} };

typedef struct {
    double e[6], t[6], g[6];
    // The state is in the law's domain if the margin is above zero.
    double margin;
} State;

typedef struct {
    double by_strain[6][6], by_stress[6][6];
} Slopes;

typedef struct {
    double bound;
} Rounding;

static int is_in_range(const double p[]);
static void relation(const double p[], const double e[6], const double t[6], State *out);
static void slopes(const double p[], const double e[6], const double t[6], Slopes *out);
static void rounding(const double p[], const double e[6], const double t[6], Rounding *out);

{% include "solve.c" %}
