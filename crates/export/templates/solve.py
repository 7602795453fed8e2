# For each component, whether its stress is zero and its strain is unknown.
IS_FREE = np.array([{{ parts.is_free|join(", ") }}], dtype=bool)[:, None]
MAX_STEPS, MAX_HALVINGS, BISECTIONS = 60, 30, 10
# After a relative step this small, quadratic convergence leaves only rounding error.
SETTLED = 1e-9


def size(tensor: Array) -> Array:
    return np.abs(tensor).sum(axis=0)


def response(p: Array, e: Array, t: Array, change: Array) -> Array:
    """The change of the unknowns z that cancels a change of g. It is NaN where dg/dz is singular."""
    by_strain, by_stress = slopes(p, e, t)
    jacobian = np.where(IS_FREE[None], by_strain, by_stress).transpose(2, 0, 1)
    is_regular = np.isfinite(np.linalg.slogdet(jacobian)[1])
    jacobian[~is_regular] = np.eye(6)
    return np.where(is_regular, -np.linalg.solve(jacobian, change.T[:, :, None])[:, :, 0].T, np.nan)


def stress_along_strain(e: Array, p: Array) -> Array:
    """An initial guess: the stress parallel to the strain at which g in that direction changes sign.

    It bisects the binary exponent of the magnitude, so it needs no stiffness at zero stress.
    """
    direction = np.nan_to_num(e / size(e))
    t = np.zeros_like(e)
    at_zero = (relation(p, e, t)[0] * direction).sum(axis=0)
    exponent = np.zeros(e.shape[1], dtype=int)
    for count in range(1, BISECTIONS + 1):
        trial = np.ldexp(direction, exponent)
        g, margin = relation(p, e, trial)
        is_short = (np.sign(at_zero) * (g * direction).sum(axis=0) > 0) & (margin > 0)
        t = np.where(is_short, trial, t)
        exponent += np.where(is_short, 512, -512) // 2**count
    return t


def solve_law(e: Array, p: Array) -> tuple[Array, Array]:
    """The strain and the stress that satisfy the law, by damped Newton steps."""
    t = stress_along_strain(e, p)
    g, margin = relation(p, e, t)
    is_solved = size(g) == 0
    for _ in range(MAX_STEPS):
        step = response(p, e, t, g)
        de, dt = np.where(IS_FREE, step, 0.0), np.where(IS_FREE, 0.0, step)
        is_settled = (size(de) <= SETTLED * size(e)) & (size(dt) <= SETTLED * size(t))
        is_pending = ~is_solved & np.isfinite(size(step))
        if not is_pending.any():
            break
        for halvings in range(MAX_HALVINGS):
            trial_e, trial_t = e + np.ldexp(de, -halvings), t + np.ldexp(dt, -halvings)
            trial_g, trial_margin = relation(p, trial_e, trial_t)
            stays_inside = (trial_margin > 0) | ~(margin > 0)
            is_taken = is_pending & stays_inside & (is_settled | (size(trial_g) < size(g)))
            e, t, g = np.where(is_taken, [trial_e, trial_t, trial_g], [e, t, g])
            margin = np.where(is_taken, trial_margin, margin)
            is_pending &= ~is_taken
            if not is_pending.any():
                break
        is_solved |= is_settled
    return e, np.where(is_solved & (margin > 0), t, np.nan)
