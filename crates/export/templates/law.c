{{ title }}
//
// This file is C99 and needs only <math.h>. It keeps no state, so any thread may call it. It relies
// on NaN and infinity: do not compile it with -ffast-math.
//
// Components are in the order 11, 22, 33, 12, 13, 23. Shear strains are engineering strains: twice
// the tensor components. tangent[i][j] is the derivative of stress[i] with respect to strain[j].
//
// The parameters:
{{ parameters }}
//
{{ symmetry }}

// Computes the stress and the consistent tangent at a strain. For plane strain and axisymmetry, set
// the strain components that do not occur to zero. Returns 1 on success. Returns 0, with all
// results zero, if the strain is outside the law's domain or a parameter is outside its range.
int {{ function }}(
    const double parameters[], const double strain[6], double stress[6], double tangent[6][6]);

// Computes the stress and the consistent tangent in plane stress, on the components 11, 22 and 12.
// Also gives the strain component 33. Returns 1 on success and 0 on failure, as the function above
// does.
int {{ function }}_plane_stress(
    const double parameters[], const double strain[3], double stress[3], double tangent[3][3],
    double *strain33);

// The law's file:
//
{{ law_file }}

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

static const double PER_ENGINEERING[6] = {1.0, 1.0, 1.0, 0.5, 0.5, 0.5};

int {{ function }}(
    const double parameters[], const double strain[6], double stress[6], double tangent[6][6]) {
    const Point point = {parameters, {0, 0, 0, 0, 0, 0}};
    State state = {0};
    double slope[6][6];
    for (int i = 0; i < 6; i++) state.e[i] = PER_ENGINEERING[i] * strain[i];
    const int holds = respond(&point, &state, slope);
    for (int i = 0; i < 6; i++) {
        stress[i] = holds ? state.t[i] : 0.0;
        for (int j = 0; j < 6; j++) tangent[i][j] = holds ? slope[i][j] * PER_ENGINEERING[j] : 0.0;
    }
    return holds;
}

int {{ function }}_plane_stress(
    const double parameters[], const double strain[3], double stress[3], double tangent[3][3],
    double *strain33) {
    const Point point = {parameters, {0, 0, 1, 0, 1, 1}};
    const int at[3] = {0, 1, 3};
    State state = {0};
    double slope[6][6];
    for (int i = 0; i < 3; i++) state.e[at[i]] = PER_ENGINEERING[at[i]] * strain[i];
    const int holds = respond(&point, &state, slope);
    for (int i = 0; i < 3; i++) {
        stress[i] = holds ? state.t[at[i]] : 0.0;
        for (int j = 0; j < 3; j++) {
            tangent[i][j] = holds ? slope[at[i]][at[j]] * PER_ENGINEERING[at[j]] : 0.0;
        }
    }
    *strain33 = holds ? state.e[2] : 0.0;
    return holds;
}

// The remaining functions are the law's formulas, with one operation on each line.

static double if_above(double left, double right, double then, double otherwise) {
    return left > right ? then : left <= right ? otherwise : NAN;
}

static int is_in_range(const double p[]) {
    (void)p;
{{ bodies.ranges }}
    return 1;
}

static void relation(const double p[], const double e[6], const double t[6], State *out) {
    (void)p, (void)e, (void)t;
{{ bodies.relation }}
}

static void slopes(const double p[], const double e[6], const double t[6], Slopes *out) {
    (void)p, (void)e, (void)t;
{{ bodies.jacobians }}
}

// A bound on the rounding error of g, summed over its components.
static void rounding(const double p[], const double e[6], const double t[6], Rounding *out) {
    (void)p, (void)e, (void)t;
{{ bodies.rounding }}
}
