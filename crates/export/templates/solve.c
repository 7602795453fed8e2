// Damped Newton steps solve g = 0 for six unknowns z. Each unknown is a stress component, or a
// strain component where the stress is prescribed to be zero. Then dz/de = -(dg/dz)^-1 dg/de.

enum { MAX_STEPS = 60, MAX_HALVINGS = 30, BISECTIONS = 10 };
// After a relative step this small, quadratic convergence leaves only rounding error.
static const double SETTLED = 1e-9;
// Near a limiting strain, a diverging stress grows by far more than this fraction in each step.
static const double NO_RUNAWAY = 1e-4;
// The factors by which a residual that is only rounding error, and the step that it causes, may
// exceed their bounds.
static const double RESIDUAL_ALLOWANCE = 4.0, AMPLIFICATION = 1e3;
// A stress that is smaller than the stress scale of any law, in any units.
static const double MINUTE_STRESS = 1e-40;
// A finite value that represents an infinite stiffness.
static const double RIGID = 1e75;

typedef struct {
    const double *p;
    // For each component, whether its stress is zero and its strain is unknown.
    int is_free[6];
} Point;

static double size(const double x[6]) {
    double sum = 0.0;
    for (int i = 0; i < 6; i++) sum += fabs(x[i]);
    return sum;
}

static double matrix_size(double a[6][6]) {
    double sum = 0.0;
    for (int i = 0; i < 6; i++) sum += size(a[i]);
    return sum;
}

static void swap(double *a, double *b) {
    const double kept = *a;
    *a = *b;
    *b = kept;
}

// Gauss-Jordan elimination, which overwrites a. A singular matrix gives values that are not finite.
static void invert(double a[6][6], double inverse[6][6]) {
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j < 6; j++) inverse[i][j] = i == j;
    }
    for (int k = 0; k < 6; k++) {
        int best = k;
        for (int i = k + 1; i < 6; i++) {
            if (fabs(a[i][k]) > fabs(a[best][k])) best = i;
        }
        const double pivot = a[best][k];
        for (int j = 0; j < 6; j++) {
            swap(&a[k][j], &a[best][j]);
            swap(&inverse[k][j], &inverse[best][j]);
            a[k][j] /= pivot;
            inverse[k][j] /= pivot;
        }
        for (int i = 0; i < 6; i++) {
            const double factor = i == k ? 0.0 : a[i][k];
            for (int j = 0; j < 6; j++) {
                a[i][j] -= factor * a[k][j];
                inverse[i][j] -= factor * inverse[k][j];
            }
        }
    }
}

// Computes the Jacobians of g, and the inverse (dg/dz)^-1.
static void linearise(const Point *point, const State *at, Slopes *slope, double inverse[6][6]) {
    double by_unknowns[6][6];
    slopes(point->p, at->e, at->t, slope);
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j < 6; j++) {
            by_unknowns[i][j] = point->is_free[j] ? slope->by_strain[i][j] : slope->by_stress[i][j];
        }
    }
    invert(by_unknowns, inverse);
}

// Computes dz/de, the derivative of the unknowns with respect to the strain.
static void sensitivity(const Point *point, const State *at, double change[6][6]) {
    Slopes slope;
    double inverse[6][6];
    linearise(point, at, &slope, inverse);
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j < 6; j++) {
            change[i][j] = 0.0;
            for (int k = 0; k < 6; k++) change[i][j] -= inverse[i][k] * slope.by_strain[k][j];
        }
    }
}

static void newton_step(const Point *point, const State *at, double step[6]) {
    Slopes slope;
    double inverse[6][6];
    linearise(point, at, &slope, inverse);
    for (int i = 0; i < 6; i++) {
        step[i] = 0.0;
        for (int j = 0; j < 6; j++) step[i] -= inverse[i][j] * at->g[j];
    }
}

// Whether the norm of a step is at most the given fraction of the norm of the state.
static int is_within(double share, const Point *point, const State *at, const double step[6]) {
    double of_stress = 0.0, of_strain = 0.0;
    for (int i = 0; i < 6; i++) *(point->is_free[i] ? &of_strain : &of_stress) += fabs(step[i]);
    return of_stress <= share * size(at->t) && of_strain <= share * size(at->e);
}

// Halves the step until the residual decreases and the state stays in the law's domain. Returns
// whether a step was taken.
static int backtrack(const Point *point, State *now, const double step[6], int is_settled) {
    if (!isfinite(size(step))) return 0;
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        State trial = *now;
        for (int i = 0; i < 6; i++) {
            (point->is_free[i] ? trial.e : trial.t)[i] += ldexp(step[i], -halvings);
        }
        relation(point->p, trial.e, trial.t, &trial);
        const int stays_inside = trial.margin > 0.0 || !(now->margin > 0.0);
        if (stays_inside && (is_settled || size(trial.g) < size(now->g))) {
            *now = trial;
            return 1;
        }
    }
    return 0;
}

// Whether Newton's method has converged as far as rounding errors allow. This matters for a formula
// with cancellation, such as 1 - 1/(1 + x).
static int is_solved_to_rounding(const Point *point, const State *start, const State *now) {
    Rounding error;
    Slopes slope;
    double step[6], inverse[6][6];
    rounding(point->p, now->e, now->t, &error);
    if (!(size(now->g) <= RESIDUAL_ALLOWANCE * error.bound)) return 0;
    newton_step(point, now, step);
    if (is_within(NO_RUNAWAY, point, now, step)) return 1;
    linearise(point, start, &slope, inverse);
    for (int i = 0; i < 6; i++) {
        const double noise = AMPLIFICATION * size(inverse[i]) * error.bound;
        if (!(isfinite(noise) && fabs(step[i]) <= noise)) return 0;
    }
    return 1;
}

static int solve(const Point *point, State *now) {
    const State start = *now;
    for (int count = 0; count < MAX_STEPS; count++) {
        double step[6];
        newton_step(point, now, step);
        const int is_settled = is_within(SETTLED, point, now, step);
        if (!backtrack(point, now, step, is_settled)) break;
        if (is_settled) return 1;
    }
    return is_solved_to_rounding(point, &start, now);
}

// Whether the compliance is zero or infinite at zero stress, so that Newton's method cannot start
// there.
static int is_power_law(const double p[]) {
    if (IS_EXPLICIT) return 0;
    State rest = {0};
    Slopes unstressed, barely_stressed;
    slopes(p, rest.e, rest.t, &unstressed);
    for (int i = 0; i < 6; i++) rest.t[i] = MINUTE_STRESS;
    slopes(p, rest.e, rest.t, &barely_stressed);
    const double ratio = matrix_size(unstressed.by_stress) / matrix_size(barely_stressed.by_stress);
    return !(0.5 <= ratio && ratio < 2.0);
}

// Finds an initial guess: the stress parallel to the strain at which g in that direction changes
// sign. It bisects the binary exponent of the magnitude.
static void start_along_strain(const Point *point, State *state) {
    const State unstressed = *state;
    const double length = size(unstressed.e);
    double at_zero = 0.0;
    for (int i = 0; i < 6; i++) at_zero += unstressed.g[i] * unstressed.e[i] / length;
    int exponent = 0;
    for (int count = 1; count <= BISECTIONS; count++) {
        State trial = unstressed;
        double along = 0.0;
        for (int i = 0; i < 6; i++) trial.t[i] = ldexp(trial.e[i] / length, exponent);
        relation(point->p, trial.e, trial.t, &trial);
        for (int i = 0; i < 6; i++) along += trial.g[i] * trial.e[i] / length;
        const int is_short = copysign(1.0, at_zero) * along > 0.0;
        if (is_short) *state = trial;
        exponent += (is_short ? 512 : -512) / (1 << count);
    }
}

// Gives the unknown strains the values that they would have if the law were linear.
static void start_from_rest(const Point *point, State *state) {
    const State rest = {0}, given = *state;
    double change[6][6];
    sensitivity(point, &rest, change);
    for (int i = 0; i < 6; i++) {
        if (!point->is_free[i] || !isfinite(size(change[i]))) continue;
        for (int j = 0; j < 6; j++) state->e[i] += change[i][j] * given.e[j];
    }
}

// Solves for the unknowns of a state, which are zero on entry, and computes dz/de. Returns whether
// the state is in the law's domain.
static int respond(const Point *point, State *state, double tangent[6][6]) {
    const int has_free_strains = point->is_free[2];
    if (!is_in_range(point->p)) return 0;
    if (IS_EXPLICIT && !has_free_strains) {
        Slopes slope;
        relation(point->p, state->e, state->t, state);
        slopes(point->p, state->e, state->t, &slope);
        for (int i = 0; i < 6; i++) {
            state->t[i] = state->g[i];
            for (int j = 0; j < 6; j++) tangent[i][j] = slope.by_strain[i][j];
        }
        return state->margin > 0.0 && isfinite(size(state->t) + matrix_size(tangent));
    }

    const int has_no_compliance = is_power_law(point->p);
    if (has_free_strains && !has_no_compliance) start_from_rest(point, state);
    relation(point->p, state->e, state->t, state);
    const int is_at_rest = size(state->e) + size(state->g) == 0.0;
    if (has_no_compliance && !is_at_rest) start_along_strain(point, state);
    if (!is_at_rest && !solve(point, state)) return 0;
    sensitivity(point, state, tangent);
    if (is_at_rest && has_no_compliance && !isfinite(matrix_size(tangent))) {
        for (int i = 0; i < 6; i++) {
            for (int j = 0; j < 6; j++) tangent[i][j] = i == j ? RIGID : 0.0;
        }
    }
    return state->margin > 0.0 && isfinite(size(state->t) + matrix_size(tangent));
}
