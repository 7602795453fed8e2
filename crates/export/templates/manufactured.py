{{ parts.title }}
#
# Each function takes numbers or NumPy arrays, and returns a tuple of arrays with their shape. A
# value is NaN where the strain is outside the law's domain.
#
# The law's file:
#
{{ parts.law_file }}
{%- let coordinates = parts.coordinates.join(", ") %}
{%- let arguments = parts.coordinates.join(": ArrayLike, ") %}

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["displacement", "body_force", "stress"]

Array = np.ndarray


@np.errstate(all="ignore")
def displacement({{ arguments }}: ArrayLike) -> tuple[Array, ...]:
    position, shape = flattened({{ coordinates }})
    return tuple(exact_displacement(position).reshape({{ parts.components }}, *shape))


@np.errstate(all="ignore")
def stress({{ arguments }}: ArrayLike) -> tuple[Array, ...]:
    position, shape = flattened({{ coordinates }})
    _, t = solve_law(*strain_and_parameters(position))
    return tuple(t[[{{ parts.stresses|join(", ") }}]].reshape({{ parts.stresses.len() }}, *shape))


@np.errstate(all="ignore")
def body_force({{ arguments }}: ArrayLike) -> tuple[Array, ...]:
    position, shape = flattened({{ coordinates }})
    e, p = strain_and_parameters(position)
    e, t = solve_law(e, p)
{%- if is_closed_form %}
    dt = relation_gradient(position, e, t)
{%- else %}
    # The relation g = 0 holds at every position x, so its unknowns z have dz/dx = -(dg/dz)^-1 dg/dx.
    dz = [response(p, e, t, dg) for dg in relation_gradient(position, e, t)]
    dt = np.where(IS_FREE, 0.0, dz)
{%- endif %}
    f = np.where(np.isnan(t[0]), np.nan, minus_divergence(position, t, dt))
    return tuple(f.reshape({{ parts.components }}, *shape))


def flattened(*coordinates: ArrayLike) -> tuple[Array, tuple[int, ...]]:
    """The points as one row for each coordinate, and the shape that they had."""
    arrays = np.broadcast_arrays(*coordinates)
    return np.array([array.ravel() for array in arrays], dtype=float), arrays[0].shape


# The law is written as an implicit relation g(e, t) = 0 between the strain tensor e and the stress
# tensor t, with the components 11, 22, 33, 12, 13, 23. An explicit law t = f(e) has g = f(e) - t.
{% if is_closed_form %}

def solve_law(e: Array, p: Array) -> tuple[Array, Array]:
    t, margin = relation(p, e, np.zeros_like(e))
    return e, np.where(margin > 0, t, np.nan)
{% else %}
{% include "solve.py" %}
{% endif %}

# The remaining functions are the formulas, with one operation on each line.


def if_above(left: Array, right: Array, then: Array, otherwise: Array) -> Array:
    return np.where(left > right, then, np.where(left <= right, otherwise, np.nan))


def exact_displacement(x: Array) -> Array:
    u = np.empty(({{ parts.components }}, x.shape[1]))
{{ parts.displacement }}
    return u


def strain_and_parameters(x: Array) -> tuple[Array, Array]:
    e, p = np.empty((6, x.shape[1])), np.zeros(({{ parts.parameters }}, x.shape[1]))
{{ parts.point_data }}
    return e, p


def relation(p: Array, e: Array, t: Array) -> tuple[Array, Array]:
    """g, and a margin that is above zero in the law's domain."""
    g, margin = np.empty_like(e), np.empty_like(e[0])
{{ bodies.relation }}
    return g, margin
{% if !is_closed_form %}

def slopes(p: Array, e: Array, t: Array) -> tuple[Array, Array]:
    by_strain, by_stress = np.empty((2, 6, *e.shape))
{{ bodies.jacobians }}
    return by_strain, by_stress
{% endif %}

def relation_gradient(x: Array, e: Array, t: Array) -> Array:
    by_position = np.empty((3, *e.shape))
{{ parts.relation_gradient }}
    return by_position


def minus_divergence(x: Array, t: Array, dt: Array) -> Array:
    f = np.empty(({{ parts.components }}, x.shape[1]))
{{ parts.body_force }}
    return f
