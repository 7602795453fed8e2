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
