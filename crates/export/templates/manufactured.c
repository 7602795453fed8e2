{{ parts.title }}
//
// This file is C99 and needs only <math.h>. It keeps no state, so any thread may call it. It relies
// on NaN and infinity: do not compile it with -ffast-math.
{%- let coordinates = parts.coordinates.join(", ") %}
{%- let arguments = parts.coordinates.join(", double ") %}

// Each function returns 1 on success. It returns 0, and its results are NaN, if the strain at the
// point is outside the law's domain.
int displacement(double {{ arguments }}, double u[{{ parts.components }}]);
int body_force(double {{ arguments }}, double f[{{ parts.components }}]);
int stress(double {{ arguments }}, double t[{{ parts.stresses.len() }}]);

// The law's file:
//
{{ parts.law_file }}

{% include "relation.c" %}

typedef struct {
    double u[3], e[6], p[{{ parts.parameters }}], by_position[3][6], f[3];
} Exact;

static void exact_displacement(const double x[3], Exact *out);
static void strain_and_parameters(const double x[3], Exact *out);
static void relation_gradient(const double x[3], const double e[6], const double t[6], Exact *out);
static void minus_divergence(const double x[3], const double t[6], double dt[3][6], Exact *out);

// Solves the law at the exact strain.
static int solve_law(const double x[3], Exact *exact, Point *point, State *state) {
    const Point at = {exact->p, { {{- parts.is_free|join(", ") -}} }};
    const State unsolved = {0};
    double tangent[6][6];
    strain_and_parameters(x, exact);
    *point = at;
    *state = unsolved;
    for (int i = 0; i < 6; i++) state->e[i] = exact->e[i];
    return respond(point, state, tangent);
}

int displacement(double {{ arguments }}, double u[{{ parts.components }}]) {
    const double position[3] = { {{- coordinates -}} };
    Exact exact;
    exact_displacement(position, &exact);
    for (int i = 0; i < {{ parts.components }}; i++) u[i] = exact.u[i];
    return 1;
}

int stress(double {{ arguments }}, double t[{{ parts.stresses.len() }}]) {
    const double position[3] = { {{- coordinates -}} };
    const int returned[] = { {{- parts.stresses|join(", ") -}} };
    Exact exact;
    Point point;
    State state;
    const int holds = solve_law(position, &exact, &point, &state);
    for (int i = 0; i < {{ parts.stresses.len() }}; i++) t[i] = holds ? state.t[returned[i]] : NAN;
    return holds;
}

// The relation g = 0 holds at every position x, so its unknowns z have dz/dx = -(dg/dz)^-1 dg/dx.
int body_force(double {{ arguments }}, double f[{{ parts.components }}]) {
    const double position[3] = { {{- coordinates -}} };
    Exact exact;
    Point point;
    State state;
    Slopes slope;
    double inverse[6][6], dt[3][6] = { {0} };
    const int holds = solve_law(position, &exact, &point, &state);
    linearise(&point, &state, &slope, inverse);
    relation_gradient(position, state.e, state.t, &exact);
    for (int axis = 0; axis < 3; axis++) {
        for (int i = 0; i < 6; i++) {
            for (int j = 0; j < 6 && !point.is_free[i]; j++) {
                dt[axis][i] -= inverse[i][j] * exact.by_position[axis][j];
            }
        }
    }
    minus_divergence(position, state.t, dt, &exact);
    for (int i = 0; i < {{ parts.components }}; i++) f[i] = holds ? exact.f[i] : NAN;
    return holds;
}

{% include "formulas.c" %}

static void exact_displacement(const double x[3], Exact *out) {
    (void)x;
{{ parts.displacement }}
}

static void strain_and_parameters(const double x[3], Exact *out) {
    (void)x;
{{ parts.point_data }}
}

static void relation_gradient(const double x[3], const double e[6], const double t[6], Exact *out) {
    (void)x, (void)e, (void)t;
{{ parts.relation_gradient }}
}

static void minus_divergence(const double x[3], const double t[6], double dt[3][6], Exact *out) {
    (void)x, (void)t, (void)dt;
{{ parts.body_force }}
}
